/** Times our solver beside its peers in one process, and checks that they agree. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { formatOfKey, readModel } from '../src/formats/index.js';
import type { Model } from '../src/model/model.js';
import { type DenseKind, denseModel } from './models.js';
import type { Answer, Peer } from './peers/peer.js';
import { glpkPeer, highsPeer, ours, yalpsPeer } from './peers/solvers.js';

const KINDS: readonly DenseKind[] = ['packing', 'covering', 'mixed'];
const SHAPES = [
  [50, 50],
  [100, 100],
  [200, 200],
  [100, 1000],
  [1000, 100],
  [500, 500],
  [1000, 1000],
];
const PEERS: Readonly<Record<string, Peer>> = { highs: highsPeer, 'glpk.js': glpkPeer, yalps: yalpsPeer };
const DEFAULT_FOLDER = '../shared/lp/netlib';
/** Each attempt is repeated until it has used this long, in turns with the others so that drift hits all alike. */
const SECONDS_EACH = 0.25;
const MOST_ROUNDS = 40;
const WARM_UP_SECONDS = 2;
const WARM_UP_ENTRIES = 10_000;

type Timing = Answer & { readonly seconds: number };

/** The best time of each solver over its settings and the rounds; undefined if it cannot take the model. */
function race(model: Model, solvers: readonly Peer[]): (Timing | undefined)[] {
  const entries = solvers.map((solver) =>
    solver(model).map((attempt) => ({ attempt, spent: 0, runs: [] as Timing[] })),
  );
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const entry of entries.flat()) {
      if (entry.spent >= SECONDS_EACH * (round < 3 ? 4 : 1)) continue;
      entry.runs.push(entry.attempt());
      entry.spent += entry.runs[entry.runs.length - 1].seconds;
    }
  }
  const rank = (run: Timing): number => run.seconds + (run.status === 'failed' ? 1e9 : 0);
  return entries.map((settings) => settings.flatMap(({ runs }) => runs).sort((a, b) => rank(a) - rank(b))[0]);
}

function agree(one: Answer, other: Answer): boolean {
  const [a, b] = [one.objective ?? 0, other.objective ?? 0];
  return one.status === other.status && Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a));
}

/** JavaScript is compiled as it runs, and again when it meets a new branch, so each solver sees many models first. */
function warmUp(solver: Peer, models: readonly Model[]): void {
  const attempts = models.flatMap(solver);
  for (let spent = 0; attempts.length > 0 && spent < WARM_UP_SECONDS; ) {
    for (const attempt of attempts) spent += attempt().seconds;
  }
}

function compare(title: string, models: readonly (() => Model)[], peers: readonly string[]): void {
  const solvers = [ours, ...peers.map((name) => PEERS[name])];
  const small = models.map((make) => make()).filter(({ matrix }) => matrix.value.length <= WARM_UP_ENTRIES);
  for (const solver of solvers) warmUp(solver, small);
  const line = (first: string, ...cells: string[]): void =>
    console.log(first.padEnd(24) + cells.map((cell) => cell.padStart(22)).join(''));
  line(`\n${title}`.padEnd(25), 'ours, ms', ...peers.map((name) => `${name}, ms (x ours)`));
  const ratios = peers.map((): number[] => []);
  for (const make of models) {
    const model = make();
    const [own, ...others] = race(model, solvers) as [Timing, ...(Timing | undefined)[]];
    const cells = others.map((other, k) => {
      if (!other) return '-';
      if (!agree(own, other)) {
        // HiGHS is the oracle. Where another peer is wrong or gives up, its time is left out.
        if (peers[k] === 'highs') process.exitCode = 1;
        return `DIFFERS: ${other.objective?.toPrecision(7) ?? other.status}`;
      }
      ratios[k].push(other.seconds / own.seconds);
      return `${(1000 * other.seconds).toFixed(2)} (${(other.seconds / own.seconds).toFixed(2)})`;
    });
    line(model.name, (1000 * own.seconds).toFixed(2), ...cells);
  }
  const mean = (list: number[]): number =>
    Math.exp(list.reduce((sum, ratio) => sum + Math.log(ratio), 0) / list.length);
  line('geometric mean', '', ...ratios.map((list) => `${mean(list).toFixed(2)} of ${list.length}`));
  line('least', '', ...ratios.map((list) => Math.min(...list).toFixed(2)));
}

function modelsIn(folder: string, pattern: RegExp): (() => Model)[] {
  return readdirSync(folder)
    .filter((name) => formatOfKey(name) === 'mps' && pattern.test(name))
    .map((name) => () => ({ ...readModel(readFileSync(join(folder, name)), { format: 'mps' }), name }));
}

const program = new Command('npm run bench --')
  .argument('[folder]', 'MPS files', existsSync(DEFAULT_FOLDER) ? DEFAULT_FOLDER : undefined)
  .option('--match <pattern>', 'only the models whose name matches', '')
  .option('--peers <names...>', `of ${Object.keys(PEERS).join(', ')} (default: all on dense models, highs on files)`)
  .option('--seed <n>', 'of the dense models', '1')
  .parse();
const { match, peers, seed } = program.opts<{ match: string; peers?: string[]; seed: string }>();
const unknown = peers?.find((name) => !(name in PEERS));
if (unknown) program.error(`There is no peer "${unknown}".`);
const pattern = new RegExp(match);
const [folder] = program.processedArgs as [string?];

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const dense = SHAPES.flatMap(([m, n]) =>
  KINDS.filter((kind) => pattern.test(`${kind} ${m} x ${n}`)).map((kind) => () => denseModel(kind, m, n, Number(seed))),
);
if (dense.length > 0) compare('dense, rows x columns', dense, peers ?? Object.keys(PEERS));
const files = folder ? modelsIn(folder, pattern) : [];
if (files.length > 0) compare('MPS files', files, peers ?? ['highs']);
