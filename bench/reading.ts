/** Reads files of 10 and 100 MB in each format, each in a process of its own, for CPU time and peak memory. */
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Format, readModel } from '../src/formats/index.js';
import { Dice } from './random.js';

const MEGABYTE = 1e6;
const SIZES = [10, 100];
const WIDTH = 2000;

interface Case {
  readonly name: string;
  readonly format: Format;
  readonly splits?: boolean;
  lines(bytes: number): Iterable<string>;
}

interface Usage {
  readonly seconds: number;
  /** Above the idle process's, with the input. */
  readonly peak: number;
  readonly input: number;
  readonly model: number;
}

const dice = new Dice(1);
const integer = (): string => String(dice.integer(-99, 99));
const decimal = (): string => (dice.next() * 2 - 1).toFixed(6);
const long = (): string => (dice.next() * 2 - 1 + dice.next() / 2 ** 32).toPrecision(17);
const list = (length: number, item: (k: number) => string): string[] => Array.from({ length }, (_, k) => item(k));

function* table(bytes: number, number: () => string, separator = ' '): Iterable<string> {
  const row = (): string => list(WIDTH, number).join(separator);
  const rows = Math.round(bytes / row().length);
  yield `${WIDTH - 1}${separator}${rows - 1}`;
  for (let i = 0; i < rows; i++) yield row();
}

function* mps(bytes: number): Iterable<string> {
  yield `NAME bench\nROWS\n N cost\n${list(WIDTH, (i) => ` L r${i}`).join('\n')}\nCOLUMNS`;
  for (let j = 0, written = 0; written < bytes; j++) {
    const column = list(100, (k) => ` x${j} r${20 * k + (j % 20)} ${decimal()}`).join('\n');
    written += column.length;
    yield column;
  }
  yield 'ENDATA';
}

function* lp(bytes: number): Iterable<string> {
  yield 'Minimize\n x0\nSubject To';
  for (let i = 0, written = 0; written < bytes; i++) {
    const row = ` r${i}: ${list(100, (k) => `${dice.next().toFixed(6)} x${20 * k + (i % 20)}`).join(' + ')} <= 1`;
    written += row.length;
    yield row;
  }
  yield 'End';
}

const CASES: readonly Case[] = [
  { name: '.sx, short integers', format: 'sx', splits: true, lines: (bytes) => table(bytes, integer) },
  { name: '.sx, 6 decimals', format: 'sx', splits: true, lines: (bytes) => table(bytes, decimal) },
  { name: '.sx, 17 digits', format: 'sx', splits: true, lines: (bytes) => table(bytes, long) },
  { name: '.sx, as 0,5;0,25', format: 'sx', lines: (bytes) => table(bytes, () => decimal().replace('.', ','), ';') },
  { name: 'MPS', format: 'mps', lines: mps },
  { name: 'LP', format: 'lp', lines: lp },
];

/** Linux hands a parent's peak on to its child's `maxRSS`, so the parent never holds a whole file. */
function measure(path: string, reader: string): Usage {
  const idle = process.memoryUsage.rss();
  const bytes = readFileSync(path);
  const text = reader === 'split' ? bytes.toString('latin1') : '';
  const began = process.cpuUsage();
  let model = 0;
  if (reader === 'split') model = 8 * text.split(/\s+/).map(Number).length;
  else {
    const read = readModel(bytes, { format: reader as Format });
    const arrays = [...Object.values(read), ...Object.values(read.matrix)].filter(ArrayBuffer.isView);
    for (const array of arrays) model += array.byteLength;
  }
  const { user, system } = process.cpuUsage(began);
  const peak = process.resourceUsage().maxRSS * 1024 - idle;
  return { seconds: (user + system) / 1e6, peak, input: bytes.length, model };
}

function inProcess(path: string, reader: string): Usage {
  const words = [...process.execArgv, '--max-old-space-size=4096', process.argv[1], path, reader];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: 'utf8' }));
}

function run({ name, format, splits, lines }: Case, size: number, path: string): object {
  const file = openSync(path, 'w');
  for (const line of lines(size * MEGABYTE)) writeSync(file, `${line}\n`);
  closeSync(file);
  const { seconds, peak, input, model } = inProcess(path, format);
  const rounded = (value: number): number => Number(value.toFixed(2));
  return {
    file: name,
    MB: Math.round(input / MEGABYTE),
    'CPU seconds': rounded(seconds),
    'to split and Number': splits ? rounded(seconds / inProcess(path, 'split').seconds) : '',
    'model MB': Math.round(model / MEGABYTE),
    'peak MB': Math.round(peak / MEGABYTE),
    'to input + 2 models': rounded(peak / (input + 2 * model)),
  };
}

if (process.argv[2]) console.log(JSON.stringify(measure(process.argv[2], process.argv[3])));
else {
  const folder = mkdtempSync(join(tmpdir(), 'simplex-reading-'));
  try {
    console.table(CASES.flatMap((each) => SIZES.map((size) => run(each, size, join(folder, 'model')))));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
