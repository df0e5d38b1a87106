/** Sets a job that is stopped and resumed three times against one that runs through, each in a process of its own. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { withPackages } from '../scripts/build/targets.mjs';
import type { Measurement } from './resume-job.js';
import { rounded, timedRun } from './sampling.js';

const STOPS = 3;

const [file = '../shared/lp/large/pds-40.mps.gz'] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'simplex-resume-'));
try {
  // The job is bundled as a function is, because a loader for TypeScript would add to its memory.
  const outfile = join(folder, 'job.mjs');
  const entryPoints = [fileURLToPath(new URL('resume-job.ts', import.meta.url))];
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', format: 'esm', ...withPackages });
  const run = (limits: number[]): Measurement =>
    JSON.parse(timedRun([process.execPath, outfile, file, ...limits.map(String)]).stdout);

  const whole = run([]);
  // Each hop gets the time to read the file and a fifth of the solve, so that a faster run is still stopped each time.
  const limit = whole.seconds - whole.solvingSeconds + whole.solvingSeconds / (STOPS + 2);
  const resumed = run(Array.from({ length: STOPS }, () => limit));
  console.table({ whole, resumed });
  console.log(`Stopped ${resumed.stops} times, it takes ${rounded(resumed.seconds / whole.seconds)} times as long.`);
  const error = Math.abs((resumed.objective ?? 0) - (whole.objective ?? 0));
  if (resumed.status !== whole.status || error > 1e-7 * Math.max(1, Math.abs(whole.objective ?? 0))) {
    throw new Error('The two answers differ.');
  }
} finally {
  rmSync(folder, { recursive: true });
}
