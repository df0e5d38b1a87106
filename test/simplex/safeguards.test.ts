import { describe, expect, it } from 'vitest';
import { Dice } from '../../bench/random.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { SparseEngine } from '../../src/simplex/kernel/sparse-engine.js';
import { SPARSE_KERNEL } from '../../src/simplex/kernel/workspace.js';
import { ON_REQUEST, PIVOTS_DISAGREE } from '../../src/simplex/lp/counters.js';
import { objectiveAt } from '../../src/simplex/lp/scaled-lp.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { DenseEngine } from '../../src/simplex/tableau/dense-engine.js';
import { atMost, modelOf } from '../support/models.js';
import { oracle } from '../support/oracle.js';
import { randomModel } from '../support/random-models.js';

/** As JavaScript, where a test can reach into the kernel's objects. */
function engineFor(model, basis) {
  const monitor = new Monitor({});
  const engine = new SparseEngine(scaleModel(model), monitor, { space: SPARSE_KERNEL.inJavaScript, basis });
  return { engine, monitor, state: engine.state };
}

describe('against cycling', () => {
  it("zero steps end in Bland's rule, and a real step ends that", () => {
    const { engine, state } = engineFor(randomModel('degenerate', 1));
    const { guard } = engine.primal;
    for (let step = 0; step < 1000; step++) guard.afterStep(false, -1, new Float64Array(state.value.length));
    expect(guard.bland).toBe(true);
    guard.afterStep(true, -1, new Float64Array(state.value.length));
    expect(guard.bland).toBe(false);
  });

  it("Bland's rule alone solves degenerate models", () => {
    for (let seed = 0; seed < 100; seed++) {
      const model = randomModel('degenerate', seed, 20);
      const { engine, state } = engineFor(model);
      Object.defineProperty(engine.primal.guard, 'bland', { get: () => true, set() {} });
      engine.primal.guard.afterStep = () => {};
      const expected = oracle(model);
      expect(engine.solveByPrimal().stop.kind, `seed ${seed}`).toBe(expected.status);
      if (expected.status === 'optimal') expect(objectiveAt(state.lp, state.value)).toBeCloseTo(expected.objective, 8);
    }
  });
});

describe('when error has built up, the answer is right', () => {
  const dice = new Dice(7);
  const vector = () => Array.from({ length: 30 }, () => dice.integer(1, 9));
  const model = modelOf({
    sense: 'maximize',
    cost: vector(),
    rows: vector().map((side) => atMost(vector(), 90 + side)),
  });
  const spoil = (numbers) => numbers.set(numbers.map((number) => number * (0.7 + 0.6 * dice.next())));

  it('in the tableau', () => {
    const engine = new DenseEngine(scaleModel(model), new Monitor({}));
    spoil(engine.space.floats(engine.solver.cells, engine.solver.cellCount));
    const { state, stop } = engine.solve();
    expect(stop.kind).toBe('optimal');
    expect(objectiveAt(state.lp, state.value)).toBeCloseTo(oracle(model).objective, 9);
  });

  it('in the factors, which are made again from the original data', () => {
    const { engine, monitor, state } = engineFor(model);
    spoil(state.basis.lu.inversePivot);
    expect(engine.solveByPrimal().stop.kind).toBe('optimal');
    expect(monitor.counts[ON_REQUEST] + monitor.counts[PIVOTS_DISAGREE]).toBeGreaterThan(1);
    expect(objectiveAt(state.lp, state.value)).toBeCloseTo(oracle(model).objective, 9);
  });
});
