/** The whole `simplex` process on the manual's example, against Node on an empty script. */
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { distFile } from '../src/local/dist.js';
import { interleaved, median, rounded, timedRun } from './sampling.js';

const ROUNDS = 100;
const EXAMPLE = new URL('../samples/example1.sx', import.meta.url);

function timeOf(script: string, expected: RegExp): number {
  const input = openSync(EXAMPLE, 'r');
  const { milliseconds, stdout } = timedRun([process.execPath, script], { stdio: [input, 'pipe', 'pipe'] });
  closeSync(input);
  if (!expected.test(stdout)) throw new Error(`${script} printed ${stdout}`);
  return milliseconds;
}

const folder = mkdtempSync(join(tmpdir(), 'simplex-startup-'));
try {
  const script = join(folder, 'empty.cjs');
  writeFileSync(script, '');
  const [empty, simplex] = interleaved(ROUNDS, [
    () => timeOf(script, /^$/),
    () => timeOf(distFile('simplex.cjs'), /-33\.0{12}/),
  ]);
  const row = (of: (values: number[]) => number) => ({
    'empty Node, ms': rounded(of(empty), 1),
    'simplex, ms': rounded(of(simplex), 1),
    ratio: rounded(of(simplex) / of(empty)),
  });
  console.table({ median: row(median), fastest: row((values) => Math.min(...values)) });
} finally {
  rmSync(folder, { recursive: true });
}
