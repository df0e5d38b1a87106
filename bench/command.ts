/**
 * Times the whole of `simplex-batch solve` on one core beside a whole Python script, command.py, which reads the same
 * table, loops over native HiGHS and writes the same decisions. Both are measured in CPU seconds, from the start of the
 * process to its end. The script gets the faster of HiGHS's two simplex methods.
 */
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Command } from 'commander';
import { parse } from 'csv-parse/sync';
import { wholeNumber } from '../src/cli/options.js';
import { peersPython } from '../test/support/python.js';

const TABLE_SUFFIX = '.scenarios.csv.gz';
/** Relative, or absolute below 1. */
const TOLERANCE = 1e-7;

const options = new Command('npm run bench -- command')
  .description('Installs highspy and pandas, unless PEERS_PYTHON names a Python that has them.')
  .option('--studies <folder>', 'holds MODEL, its long table and NAME.expected.csv', '../shared/lp/studies')
  .option('--match <pattern>', 'only the studies whose name matches', '')
  .option('--runs <n>', 'of each side; the fastest counts', wholeNumber(1, 100), 3)
  .option('--growth <n>', 'in place of Python, compare each table repeated n times and 10n times', wholeNumber(1, 1000))
  .parse()
  .opts<{ studies: string; match: string; runs: number; growth?: number }>();

interface Usage {
  readonly seconds: number;
  readonly megabytes: number;
}

const scratch = mkdtempSync(join(tmpdir(), 'simplex-bench-'));
const out = join(scratch, 'out');
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const onOneCore = spawnSync('taskset', ['--version']).status === 0 ? ['taskset', '--cpu-list', '0'] : [];

function measure(words: readonly string[]): Usage {
  const [program, ...rest] = [...onOneCore, ...words];
  const runs = Array.from({ length: options.runs }, (): Usage => {
    rmSync(out, { recursive: true, force: true });
    const { status, stderr } = spawnSync(program, rest, { encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] });
    if (status !== 0) throw new Error(`${words.join(' ')} failed: ${stderr}`);
    return JSON.parse(stderr.slice(stderr.lastIndexOf('usage {') + 'usage '.length));
  });
  return fastest(runs);
}

const fastest = (runs: readonly Usage[]): Usage =>
  runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));

function ours(table: string): Usage {
  const probe = ['--require', resolve('bench/usage-probe.cjs')];
  return measure([process.execPath, ...probe, 'dist/simplex-batch.js', 'solve', table, '--out', out, '--jobs', '1']);
}

type Answer = Readonly<Record<'scenario' | 'status' | 'objective', string>>;

const answersIn = (path: string): Answer[] => parse(readFileSync(path), { columns: true, bom: true });
const lastAnswers = (): Answer[] => answersIn(join(out, 'summary.csv'));

/** Those of `answers` that `others` lack or contradict. */
function disputed(answers: readonly Answer[], others: readonly Answer[]): Answer[] {
  const byName = new Map(others.map((other) => [other.scenario, other]));
  return answers.filter(({ scenario, status, objective }) => {
    const other = byName.get(scenario);
    const error = Math.abs(Number(other?.objective) - Number(objective));
    return other?.status !== status || !(error <= TOLERANCE * Math.max(1, Math.abs(Number(objective))));
  });
}

function script(model: string, table: string, method: string): Usage {
  return measure([peersPython(), 'bench/command.py', model, table, out, method]);
}

/** HiGHS's default tolerances can move an objective by more than we allow, so where it differs it is asked again. */
function verdictOn(answers: readonly Answer[], model: string): string {
  const doubted = disputed(answersIn(model.replace(/\.\w+$/, '.expected.csv')), answers);
  if (doubted.length === 0) return 'as expected';
  const [heading, ...lines] = linesOfTable(model);
  const table = join(scratch, 'doubted.csv');
  const isDoubted = (line: string): boolean => doubted.some(({ scenario }) => line.startsWith(`${scenario},`));
  writeFileSync(table, [heading, ...lines.filter(isDoubted)].join('\n'));
  script(model, table, 'careful');
  const wrong = disputed(lastAnswers(), answers).length;
  if (wrong > 0) process.exitCode = 1;
  return `${doubted.length} not as expected, ${wrong} of them also unlike HiGHS at 1e-10`;
}

function linesOfTable(model: string): string[] {
  const text = gunzipSync(readFileSync(model + TABLE_SUFFIX)).toString();
  return text.trim().split(/\r?\n/);
}

/** Writes the study's table with its scenarios so many times over, beside a copy of its model. */
function repeatedTable(model: string, times: number): string {
  const [heading, ...lines] = linesOfTable(model);
  const copy = join(scratch, basename(model));
  rmSync(copy, { force: true });
  copyFileSync(model, copy);
  writeFileSync(`${copy}.scenarios.csv`, `${heading}\n`);
  for (let time = 1; time <= times; time++) {
    writeFileSync(`${copy}.scenarios.csv`, lines.map((line) => `${time} ${line}\n`).join(''), { flag: 'a' });
  }
  return `${copy}.scenarios.csv`;
}

const cell = ({ seconds, megabytes }: Usage): string => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

function compareWithPython(models: readonly string[]): void {
  console.log('|study|solve|Python and HiGHS|time, ours over theirs|our answers|\n|-|-|-|-|-|');
  const ratios = models.map((model) => {
    const table = model + TABLE_SUFFIX;
    const own = ours(table);
    const verdict = verdictOn(lastAnswers(), model);
    const theirs = fastest(['primal', 'dual'].map((method) => script(model, table, method)));
    const ratio = own.seconds / theirs.seconds;
    console.log(`|${basename(model)}|${cell(own)}|${cell(theirs)}|${ratio.toFixed(2)}|${verdict}|`);
    return ratio;
  });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`\nGeometric mean of the times, ours over theirs: ${mean.toFixed(2)}`);
}

function compareSizes(models: readonly string[], times: number): void {
  console.log(`|study|${times} times its scenarios|${10 * times} times|growth of time|of memory|\n|-|-|-|-|-|`);
  for (const model of models) {
    const [few, many] = [times, 10 * times].map((count) => ours(repeatedTable(model, count)));
    const growth = [many.seconds / few.seconds, many.megabytes / few.megabytes].map((ratio) => ratio.toFixed(2));
    console.log(`|${basename(model)}|${cell(few)}|${cell(many)}|${growth.join('|')}|`);
  }
}

const models = readdirSync(options.studies)
  .filter((name) => name.endsWith(TABLE_SUFFIX) && new RegExp(options.match).test(name))
  .map((name) => join(options.studies, name.slice(0, -TABLE_SUFFIX.length)));
console.log(`Node ${process.version}, ${onOneCore.length > 0 ? 1 : cpus().length} x ${cpus()[0]?.model}\n`);
if (options.growth) compareSizes(models, options.growth);
else compareWithPython(models);
