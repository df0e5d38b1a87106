// npm run bench -- integer FOLDER [ROUNDS]
// Times `solveInteger` against native HiGHS on each .mps or .mps.gz model of a folder, both to a gap of 0 on one thread.
// A time is the CPU time of the whole process, without reading the file, and is the least of the rounds. The first
// round also starts the search thread and compiles HiGHS, and is shown apart.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readModel, solveInteger } from '../src/index.js';
import { peersPython } from '../test/support/python.js';

interface Timed {
  readonly seconds: number;
  readonly objective: number | null;
}

const [folder, rounds = '3'] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of integer models in the MPS format.');
const names = readdirSync(folder).filter((name) => /\.mps(\.gz)?$/.test(name));
const paths = names.map((name) => join(folder, name));

async function timeOurs(): Promise<Timed[]> {
  const times: Timed[] = [];
  for (const path of paths) {
    const model = readModel(readFileSync(path), { format: 'mps' });
    const before = process.cpuUsage();
    const { objective } = await solveInteger(model);
    const { user, system } = process.cpuUsage(before);
    times.push({ seconds: (user + system) / 1e6, objective });
  }
  return times;
}

function timeNative(): Timed[] {
  const output = execFileSync(peersPython(), ['bench/integer.py'], { input: paths.join('\n'), encoding: 'utf8' });
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

const [ours, native]: Timed[][][] = [[], []];
for (let round = 0; round < Number(rounds); round++) {
  ours.push(await timeOurs());
  native.push(timeNative());
}

const rows = names.map((model, at) => {
  const [found, expected] = [ours, native].map((all) => all[0][at].objective ?? Number.NaN);
  if (!(Math.abs(found - expected) <= 1e-7 * Math.max(1, Math.abs(expected)))) {
    throw new Error(`${model}: we found ${found}, and native HiGHS ${expected}.`);
  }
  const [least, leastNative] = [ours, native].map((all) => Math.min(...all.map((round) => round[at].seconds)));
  return {
    model,
    ours: least,
    native: leastNative,
    ratio: least / leastNative,
    first: ours[0][at].seconds / leastNative,
  };
});
console.table(
  rows.map(({ model, ...figures }) => ({
    model,
    ...Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toPrecision(3))])),
  })),
);
const mean = (field: 'ratio' | 'first'): string =>
  Math.exp(rows.reduce((sum, row) => sum + Math.log(row[field]), 0) / rows.length).toFixed(2);
console.log(`Our time over native HiGHS's, by the geometric mean: ${mean('ratio')} (first round: ${mean('first')}).`);
