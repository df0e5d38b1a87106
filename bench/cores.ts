/** `simplex-batch solve` on two sets of 200 mid-sized models, on one core and on two. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeModel } from '../src/formats/index.js';
import { distFile } from '../src/local/dist.js';
import type { Model } from '../src/model/model.js';
import { denseSx } from './model-files.js';
import { denseModel, transportModel } from './models.js';
import { Dice } from './random.js';
import { interleaved, rounded, timedRun } from './sampling.js';

const MODELS = 200;
const ROUNDS = 2;
const folder = mkdtempSync(join(tmpdir(), 'simplex-cores-'));
const models = join(folder, 'models');

const mps = (model: Model): string => writeModel(model, { format: 'mps' });

/** Each set gives a file's suffix and text. Three in four are dense, and the rest are transport models. */
const SETS: Record<string, (dice: Dice, seed: number) => [string, string]> = {
  light: (dice, seed) =>
    seed % 4 > 0
      ? ['sx', denseSx(dice.integer(200, 400), seed)]
      : ['mps', mps(transportModel(dice.integer(50, 90), dice.integer(50, 90), seed))],
  heavier: (dice, seed) =>
    seed % 4 > 0
      ? ['mps', mps(denseModel('mixed', dice.integer(200, 300), dice.integer(200, 300), seed))]
      : ['mps', mps(transportModel(dice.integer(100, 140), dice.integer(100, 140), seed))],
};

function writeModels(set: string): void {
  rmSync(models, { recursive: true, force: true });
  mkdirSync(models);
  const dice = new Dice(1);
  for (let seed = 0; seed < MODELS; seed++) {
    const [suffix, text] = SETS[set](dice, seed);
    writeFileSync(join(models, `${seed}.${suffix}`), text);
  }
}

const canPin = spawnSync('taskset', ['-c', '0,1', 'true']).status === 0;

/**
 * Times `solve` with one worker a core. Unless `taskset` pins the process, V8's compiler and garbage collector use the
 * second core even with one worker, which lowers the ratio.
 */
function secondsOn(cores: 1 | 2, affinity: 'pinned' | 'free' = 'pinned'): number {
  const out = join(folder, 'reports');
  const pin = canPin && affinity === 'pinned' ? ['taskset', '-c', cores === 1 ? '0' : '0,1'] : [];
  const solve = [distFile('simplex-batch.js'), 'solve', models, '--out', out, '--jobs', String(cores)];
  const { milliseconds } = timedRun([...pin, process.execPath, ...solve]);
  const optima = readFileSync(join(out, 'summary.csv'), 'utf8').match(/,optimal,/g)?.length;
  if (optima !== MODELS) throw new Error(`${optima} of ${MODELS} models have an optimum`);
  rmSync(out, { recursive: true });
  return milliseconds / 1000;
}

try {
  const rows = Object.keys(SETS).map((set) => {
    writeModels(set);
    const sides = [() => secondsOn(1), () => secondsOn(1, 'free'), () => secondsOn(2)];
    const [one, oneWorker, two] = interleaved(ROUNDS, sides).map((seconds) => Math.min(...seconds));
    return {
      set,
      'one core, s': rounded(one),
      'two cores, s': rounded(two),
      ratio: rounded(one / two),
      'against --jobs 1 on two cores': rounded(oneWorker / two),
    };
  });
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
