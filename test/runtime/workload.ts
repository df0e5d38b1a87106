import { vi } from 'vitest';
import { Dice } from '../../bench/random.js';
import { FAMILIES, randomModel } from '../support/random-models.js';

const moved = (model, kind, dice, count) =>
  Array.from({ length: count }, () => {
    const index = dice.integer(0, model[kind].length - 1);
    return { target: { kind, index }, value: model[kind][index] * (0.7 + 0.6 * dice.next()) };
  });

function movedEntry({ matrix, cost }, dice) {
  const column = dice.integer(0, cost.length - 1);
  const e = matrix.start[column];
  return { target: { kind: 'coef', row: matrix.index[e], column }, value: matrix.value[e] * dice.pick([0, 0.9, 1.2]) };
}

/**
 * The results of these models when they are stopped, resumed and swept, and of so many small random models of each
 * family, on both engines. It loads the solver anew, so that a test can choose the form in which the kernels run.
 */
export async function solveWorkload(seeds, models) {
  const { solve, solveInParts } = await import('../../src/simplex/solve.js');
  const { Sweep } = await import('../../src/simplex/sweep.js');
  const results = [];
  for (const engine of ['sparse', 'tableau']) {
    for (const model of models) {
      const { result, reached } = solveInParts(model, { engine, iterationLimit: 15 });
      results.push(result, solveInParts(model, { engine }, reached).result);
      const [sweep, dice] = [new Sweep(model, { engine }), new Dice(1)];
      const scenarios = [
        [],
        moved(model, 'rowUpper', dice, 9),
        moved(model, 'cost', dice, 2000),
        [movedEntry(model, dice)],
        moved(model, 'cost', dice, 3),
      ];
      for (const changes of scenarios) results.push(sweep.solve(changes).result);
    }
    for (const family of FAMILIES) {
      for (let seed = 0; seed < seeds; seed++) {
        results.push(solve(randomModel(family, seed, seed % 2 ? 41 : 12), { engine, trace: seed % 4 === 0 }));
      }
    }
  }
  return results;
}

export async function withoutWebAssembly(work) {
  vi.stubGlobal('WebAssembly', undefined);
  vi.resetModules();
  try {
    return await work();
  } finally {
    vi.unstubAllGlobals();
  }
}
