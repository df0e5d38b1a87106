/**
 * Solves the models of a folder and compares them with a table of expected results. The table has a heading and the
 * tab-separated columns file, options, status, objective and, optionally, fraction; its paths start at the table's own
 * folder. A subfolder with a table of its own is another collection, and is left out. A model that has a table of
 * scenarios need not be listed. A status may be a choice, such as "optimal or invalid-input".
 */

import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { build } from 'esbuild';
import pMap from 'p-map';
import { wholeNumber } from '../src/cli/options.js';
import { formatOfKey } from '../src/formats/index.js';
import { type Measurement, measureModel, type Request } from './check-model.js';
import { TABLE_SUFFIX } from './model-tables.js';

const TABLE_NAME = 'expected.tsv';
const TOLERANCE = 1e-7;
const MAX_SECONDS = 120;
const MAX_BYTES = 1e9;
/** Under --delicate: the share of the right verdicts that may list a violation. A list on every verdict says nothing. */
const MOST_TOLERATING = 0.05;
const MARKS = { passed: 'ok  ', excused: 'tol ', failed: 'FAIL' };

interface Expectation {
  readonly path: string;
  readonly flags: string;
  readonly status: string;
  readonly objective: number;
  readonly fraction?: string;
}

interface Options {
  readonly disguise?: number;
  readonly maxRows?: number;
  readonly exact?: boolean;
  readonly delicate?: boolean;
  readonly strict?: string;
  readonly flags: string;
  readonly jobs: number;
  readonly oneProcess?: boolean;
}

function readTable(table: string): Expectation[] {
  const lines = readFileSync(table, 'utf8').split(/\r?\n/).slice(1).filter(Boolean);
  return lines.map((line) => {
    const [file, flags, status, objective, fraction] = line.split('\t');
    return { path: resolve(dirname(table), file), flags, status, objective: Number.parseFloat(objective), fraction };
  });
}

async function measure(script: string, request: Request): Promise<Measurement> {
  const limit = { timeout: 1000 * MAX_SECONDS };
  try {
    return JSON.parse((await promisify(execFile)(process.execPath, [script, JSON.stringify(request)], limit)).stdout);
  } catch (error) {
    const { killed, stderr = '' } = error as { killed?: boolean; stderr?: string };
    const detail = killed ? `over ${MAX_SECONDS} s` : (/^\w*Error.*/m.exec(stderr)?.[0] ?? String(error));
    return {
      status: killed ? 'stopped' : 'error',
      objective: null,
      detail,
      seconds: NaN,
      cpuSeconds: NaN,
      peakBytes: NaN,
    };
  }
}

function faultOf(expected: Expectation, { status, objective, fraction, peakBytes }: Measurement): string | undefined {
  if (!expected.status.split(' or ').includes(status)) return `expected ${expected.status}`;
  if (fraction && expected.fraction && fraction !== expected.fraction)
    return `found ${fraction}, expected ${expected.fraction}`;
  const allowed = TOLERANCE * Math.max(1, Math.abs(expected.objective));
  if (objective !== null && !(Math.abs(objective - expected.objective) <= allowed)) {
    return `found ${objective}, expected ${expected.objective}`;
  }
  return peakBytes > MAX_BYTES ? `over ${MAX_BYTES / 1e9} GB` : undefined;
}

async function check(folder: string, table: string, options: Options, script: string): Promise<boolean> {
  const expectations = readTable(table).filter(({ path }) => path.startsWith(join(folder, sep)));
  const listed = new Set(expectations.map(({ path }) => path));
  const hasOwnTable = (name: string): boolean =>
    dirname(name) !== '.' && existsSync(join(folder, dirname(name), TABLE_NAME));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const withScenarios = new Set(
    names.filter((name) => TABLE_SUFFIX.test(name)).map((name) => name.replace(TABLE_SUFFIX, '')),
  );
  const unlisted = names.filter(
    (name) => formatOfKey(name) && !listed.has(join(folder, name)) && !hasOwnTable(name) && !withScenarios.has(name),
  );
  for (const name of unlisted) console.log(`FAIL  ${name}: not in the table`);

  const tally = { passed: 0, failed: unlisted.length, skipped: 0, excused: 0, tolerating: 0, seconds: 0 };
  const checkOne = async (expected: Expectation): Promise<void> => {
    const { path } = expected;
    const flags = `${expected.flags} ${options.flags}${options.exact ? ' --exact' : ''}`;
    const request = { path, flags, seed: options.disguise, maxRows: options.maxRows };
    const found = await (options.oneProcess ? measureModel(request) : measure(script, request));
    if (found.status === 'skipped') {
      tally.skipped++;
      return;
    }
    const fault = faultOf(expected, found);
    const mayDiffer = options.delicate && found.tolerates && !(options.strict && new RegExp(options.strict).test(path));
    const grade = !fault ? 'passed' : mayDiffer ? 'excused' : 'failed';
    tally[grade]++;
    if (!fault && found.tolerates) tally.tolerating++;
    tally.seconds += found.seconds || 0;
    const cost = `${found.seconds.toFixed(2).padStart(7)} s ${found.cpuSeconds.toFixed(2).padStart(7)} s CPU ${(found.peakBytes / 1e6).toFixed(0).padStart(5)} MB`;
    const name = relative(folder, path).padEnd(48);
    console.log(
      `${MARKS[grade]}  ${name} ${found.status.padEnd(10)} ${cost}  ${found.detail}${fault ? `; ${fault}` : ''}`,
    );
  };
  await pMap(expectations, checkOne, { concurrency: options.jobs });
  const { passed, failed, skipped, excused, tolerating, seconds } = tally;
  console.log(`${passed} passed, ${failed} failed, ${skipped} skipped; ${seconds.toFixed(1)} s of reading and solving`);
  if (excused + tolerating > 0)
    console.log(`A violation is tolerated by ${tolerating} right verdicts and ${excused} others`);
  return failed === 0 && passed > 0 && !(options.delicate && tolerating > MOST_TOLERATING * passed);
}

const command = new Command('check:models')
  .argument('<folder>', 'the models')
  .argument('[table]', 'the expected results (default: expected.tsv in the folder, or in the one above it)')
  .option('--disguise <seed>', 'shuffle and scale the rows and columns first', wholeNumber(0, 2 ** 31))
  .option('--exact', "solve in fractions, and compare with the table's fraction where it has one")
  .option('--delicate', 'accept another verdict than the true one if it lists what it tolerates')
  .option('--strict <pattern>', 'with --delicate: models whose path matches must have the true verdict')
  .option('--max-rows <n>', 'skip the models with more rows', wholeNumber(0, 2 ** 31))
  .option('--flags <words>', 'further options for every model, such as "--engine sparse"', '')
  .option('--jobs <n>', 'models to solve at once', wholeNumber(1, 1024), 1)
  .option('--one-process', 'for many tiny models: start no process for each, and set no time limit')
  .parse();
const folder = resolve(command.args[0]);
const table = command.args[1] ?? [folder, dirname(folder)].map((place) => join(place, TABLE_NAME)).find(existsSync);
if (!existsSync(folder)) command.error(`${folder} does not exist.`);
if (!table || !existsSync(table)) command.error('Found no table of expected results.');

// A bundle starts in a fraction of the time and memory that loading TypeScript takes.
const scratch = mkdtempSync(join(tmpdir(), 'check-models-'));
try {
  const outfile = join(scratch, 'check-model.mjs');
  const entryPoints = [fileURLToPath(new URL('./check-process.ts', import.meta.url))];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', format: 'esm' });
  // The bundle looks for the thread of an integer search beside itself.
  const worker = new URL('../src/integer/search-worker.mjs', import.meta.url);
  writeFileSync(join(scratch, 'search-worker.mjs'), `import ${JSON.stringify(worker)};`);
  process.exitCode = (await check(folder, table, command.opts<Options>(), outfile)) ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
