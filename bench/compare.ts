/** Times our solver beside its peers in one run, and checks that they agree. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import type { Model } from '../src/model/model.js';
import { timeColdStart } from './cold-start.js';
import { printComparison, type Timings } from './comparison-table.js';
import { denseSet, type FileMember, fileSet, type Member, middling, SHAPES } from './model-sets.js';
import { transportModel } from './models.js';
import type { Timing } from './peers/peer.js';
import { type Runner, runnerInChildProcess, runnerInThisProcess, SOLVERS } from './peers/runner.js';

const SETS = ['dense', 'netlib', 'large', 'cold'];
/**
 * The solvers take turns, so that a slow period of the machine affects them all alike. A solver that has spent
 * `secondsEach` on a model with one setting skips the remaining rounds.
 */
const EFFORT = { full: { rounds: 5, secondsEach: 2 }, quick: { rounds: 3, secondsEach: 0.3 } };
const WARM_UP_ENTRIES = 10_000;

interface Options {
  readonly sets?: string[];
  readonly collections: string;
  readonly match: string;
  readonly peers?: string[];
  readonly shapes: string[];
  readonly seed: string;
  readonly quick?: boolean;
  readonly oneProcess?: boolean;
}

const program = new Command('npm run bench -- compare')
  .argument('[folder]', 'further MPS files')
  .addOption(new Option('--sets <names...>', 'default: all, or none beside a folder').choices(SETS))
  .option('--collections <folder>', 'holds the folders netlib and large', '../shared/lp')
  .option('--match <pattern>', 'only the models whose name matches', '')
  .addOption(new Option('--peers <names...>', 'default: all on dense models, else highs').choices(SOLVERS.slice(1)))
  .option('--shapes <ROWSxCOLUMNS...>', 'of the dense models', SHAPES)
  .option('--seed <n>', 'of the dense models', '1')
  .option('--quick', 'take fewer rounds, solve a slow model only once, and compare with highs alone')
  .option('--one-process', 'run all solvers in this process')
  .parse();
const options = program.opts<Options>();
const [folder] = program.args;
const { rounds, secondsEach } = EFFORT[options.quick ? 'quick' : 'full'];

/** The best time of each solver over its settings and the rounds. */
async function bestTimes(model: Model, runners: readonly Runner[]): Promise<Timings> {
  const rank = (run: Timing): number => run.seconds + (run.status === 'failed' ? 1e9 : 0);
  const best = (settings: Timing[][]): Timing | undefined => settings.flat().sort((a, b) => rank(a) - rank(b))[0];
  const runs: Timing[][][] = [];
  for (const runner of runners) runs.push(Array.from({ length: await runner.load(model) }, () => []));
  for (let round = 0; round < rounds; round++) {
    for (const [k, runner] of runners.entries()) {
      for (const [setting, past] of runs[k].entries()) {
        if (past.reduce((sum, { seconds }) => sum + seconds, 0) >= secondsEach) continue;
        // A run that takes longer than the solver's best cannot count, so it may be cut off there.
        const toBeat = best(runs[k]);
        const timeLimit = toBeat && Math.max(rank(toBeat), secondsEach);
        past.push(await runner.fastestSolve({ setting, timeLimit }));
      }
    }
  }
  const [own, ...others] = runs.map(best);
  return [own as Timing, ...others];
}

function chosen<Item extends Member>(members: readonly Item[]): Item[] {
  return members.filter(({ name }) => new RegExp(options.match).test(name));
}

/** Each solver first warms up on the small ones among the `practice` models. */
async function compare(title: string, set: Member[], peers = ['highs'], practice = set): Promise<boolean> {
  if (chosen(set).length === 0) return true;
  const solvers = ['ours', ...peers];
  const runners = await Promise.all(solvers.map(options.oneProcess ? runnerInThisProcess : runnerInChildProcess));
  const small = practice.map(({ make }) => make()).filter(({ matrix }) => matrix.value.length <= WARM_UP_ENTRIES);
  for (const runner of runners) await runner.warmUp(small.length > 0 ? small : [transportModel(40, 40, 1)]);
  return printComparison(title, chosen(set), peers, ({ make }) => bestTimes(make(), runners));
}

function collection(name: string): FileMember[] {
  const path = join(options.collections, name);
  if (existsSync(path)) return fileSet(path);
  if (options.sets) program.error(`${path} does not exist.`);
  console.log(`\nThe models of ${path} are left out, as there is no such folder.`);
  return [];
}

async function compareColdStarts(): Promise<boolean> {
  const files = chosen(middling(collection('netlib')));
  const time = ({ path }: FileMember): Timings => timeColdStart(path, 2 * rounds - 1);
  return files.length === 0 || printComparison('cold start', files, ['highs'], time);
}

function compareSet(set: string): Promise<boolean> {
  const { peers, quick, shapes, seed } = options;
  if (set === 'cold') return compareColdStarts();
  if (set === 'netlib') return compare('Netlib', collection('netlib'), peers);
  if (set === 'large') {
    const netlib = join(options.collections, 'netlib');
    return compare('large', collection('large'), peers, existsSync(netlib) ? fileSet(netlib) : []);
  }
  return compare(
    'dense, rows x columns',
    denseSet(shapes, Number(seed)),
    peers ?? (quick ? ['highs'] : SOLVERS.slice(1)),
  );
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const agreed: boolean[] = [];
for (const set of options.sets ?? (folder ? [] : SETS)) agreed.push(await compareSet(set));
if (folder) agreed.push(await compare(folder, fileSet(folder), options.peers));
process.exit(agreed.every(Boolean) ? 0 : 1);
