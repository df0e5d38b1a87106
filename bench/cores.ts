/** `simplex-batch solve` on 200 mid-sized models, on one core and on two. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeModel } from '../src/formats/write/write.js';
import { distFile } from '../src/local/dist.js';
import { denseSx } from './model-files.js';
import { transportModel } from './models.js';
import { Dice } from './random.js';
import { rounded, timedRun } from './sampling.js';

const MODELS = 200;
const folder = mkdtempSync(join(tmpdir(), 'simplex-cores-'));
const models = join(folder, 'models');

function writeModels(): void {
  mkdirSync(models);
  const dice = new Dice(1);
  for (let seed = 0; seed < MODELS; seed++) {
    if (seed % 4 > 0) {
      writeFileSync(join(models, `${seed}.sx`), denseSx(dice.integer(200, 400), seed));
    } else {
      const { chunks } = writeModel(transportModel(dice.integer(50, 90), dice.integer(50, 90), seed), 'mps');
      writeFileSync(join(models, `${seed}.mps`), [...chunks].join(''));
    }
  }
}

const canPin = spawnSync('taskset', ['-c', '0,1', 'true']).status === 0;

/** Without `taskset`, one worker has V8's compiler and collector threads on other cores, which lowers the ratio. */
function secondsOn(cores: 1 | 2, pinned = canPin): number {
  const out = join(folder, 'reports');
  const pin = pinned ? ['taskset', '-c', cores === 1 ? '0' : '0,1'] : [];
  const solve = [distFile('simplex-batch.js'), 'solve', models, '--out', out, '--jobs', String(cores)];
  const { milliseconds } = timedRun([...pin, process.execPath, ...solve]);
  const optima = readFileSync(join(out, 'summary.csv'), 'utf8').match(/,optimal,/g)?.length;
  if (optima !== MODELS) throw new Error(`${optima} of ${MODELS} models have an optimum`);
  rmSync(out, { recursive: true });
  return milliseconds / 1000;
}

try {
  writeModels();
  const two = secondsOn(2);
  const row = (one: number) => ({ 'one, s': rounded(one), 'two cores, s': rounded(two), ratio: rounded(one / two) });
  console.table({
    ...(canPin && { 'one core (taskset)': row(secondsOn(1)) }),
    'one worker (--jobs 1)': row(secondsOn(1, false)),
  });
} finally {
  rmSync(folder, { recursive: true });
}
