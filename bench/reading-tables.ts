/** Reads scenario tables of each shape at two sizes, each in a process of its own, for CPU time and peak memory. */
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileSource } from '../src/files/file-source.js';
import { readTable } from '../src/formats/scenarios/table.js';
import { Dice } from './random.js';

const dice = new Dice(1);
const list = (length: number, item: (k: number) => string): string[] => Array.from({ length }, (_, k) => item(k));
const price = (): string => (dice.next() * 100).toFixed(2);
const HOURS = list(17_520, (k) => `cost:${k % 2 ? 'sell' : 'buy'}_${k >> 1}`);

function* badCells(count: number, cell: string): Iterable<string> {
  yield 'scenario,cost:x';
  for (let k = 0; k < count; k++) yield `s${k},${cell}`;
}

/** Each case gives its larger count of scenarios, and its lines for any count. */
const CASES: Record<string, [number, (count: number) => Iterable<string>]> = {
  'hourly prices, wide': [
    200,
    function* (years) {
      yield `scenario,${HOURS}`;
      for (let year = 0; year < years; year++) yield `year ${year},${HOURS.map(price)}`;
    },
  ],
  'hourly prices, long': [
    200,
    function* (years) {
      yield 'scenario,change,value';
      for (const hour of HOURS) yield list(years, (year) => `year ${year},${hour},${price()}`).join('\n');
    },
  ],
  'hourly prices, transposed': [
    200,
    function* (years) {
      yield `input,${list(years, (year) => `year ${year}`)}`;
      for (const hour of HOURS) yield `${hour},${list(years, price)}`;
    },
  ],
  'pairs of knockouts, long': [
    200_000,
    function* (pairs) {
      yield 'scenario,change,value';
      for (let k = 0; k < pairs; k++) {
        const reactions = [k % 1000, 1000 + Math.floor(k / 1000)].map((index) => `reaction_${index}`);
        yield reactions
          .flatMap((name) => ['lower', 'upper'].map((side) => `${reactions.join('+')},${side}:${name},0`))
          .join('\n');
      }
    },
  ],
  'a word in every cell': [200_000, (count) => badCells(count, 'lots')],
  'an unclosed quote in every cell': [200_000, (count) => badCells(count, '"4.5')],
};

/** It also takes every row, as cutting the table into parts does. */
async function measure(path: string): Promise<object> {
  const [idle, began] = [process.memoryUsage.rss(), process.cpuUsage()];
  const table = await readTable(fileSource(path));
  for (let index = 0; index < table.total; index++) table.row(index);
  const { user, system } = process.cpuUsage(began);
  return {
    scenarios: table.total,
    'filled cells': table.filled,
    'file MB': Math.round(statSync(path).size / 1e6),
    'CPU seconds': Math.round((user + system) / 1e4) / 100,
    'peak MB above idle': Math.round((process.resourceUsage().maxRSS * 1024 - idle) / 1e6),
  };
}

function run(name: string, lines: Iterable<string>, path: string): object {
  const file = openSync(path, 'w');
  for (const line of lines) writeSync(file, `${line}\n`);
  closeSync(file);
  const words = [...process.execArgv, process.argv[1], path];
  return { table: name, ...JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8' })) };
}

if (process.argv[2]) console.log(JSON.stringify(await measure(process.argv[2])));
else {
  const folder = mkdtempSync(join(tmpdir(), 'simplex-tables-'));
  try {
    const path = join(folder, 'table.csv');
    console.table(
      Object.entries(CASES).flatMap(([name, [most, lines]]) =>
        [most / 10, most].map((count) => run(name, lines(count), path)),
      ),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
