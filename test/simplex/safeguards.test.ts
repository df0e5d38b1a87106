import { describe, expect, it, vi } from 'vitest';
import { Dice } from '../../bench/random.js';
import { certify } from '../../src/simplex/certify/certify.js';
import { DegeneracyGuard } from '../../src/simplex/kernel/primal/degeneracy.js';
import { PrimalSimplex } from '../../src/simplex/kernel/primal/primal-simplex.js';
import { BasisState } from '../../src/simplex/lp/basis-state.js';
import { objectiveAt, scaleModel } from '../../src/simplex/lp/scaled-lp.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { settingsFor } from '../../src/simplex/solve.js';
import { Tableau } from '../../src/simplex/tableau/tableau.js';
import { atLeast, atMost, modelOf } from '../support/models.js';
import { oracle } from '../support/oracle.js';
import { randomModel } from '../support/random-models.js';

class AlwaysBland extends DegeneracyGuard {
  bland = true;
  afterStep() {}
}

function engineFor(model, Guard = DegeneracyGuard) {
  const state = new BasisState(scaleModel(model));
  const tableau = new Tableau(state);
  tableau.refactor();
  return { state, tableau, simplex: new PrimalSimplex(state, tableau, new Monitor({}), new Guard(state)) };
}

describe('against cycling', () => {
  it("zero steps end in Bland's rule, and a real step ends that", () => {
    const { state } = engineFor(randomModel('degenerate', 1));
    const guard = new DegeneracyGuard(state);
    for (let step = 0; step < 1000; step++) guard.afterStep(false, new Float64Array(state.value.length));
    expect(guard.bland).toBe(true);
    guard.afterStep(true, new Float64Array(state.value.length));
    expect(guard.bland).toBe(false);
  });

  it("Bland's rule alone solves degenerate models", () => {
    for (let seed = 0; seed < 100; seed++) {
      const model = randomModel('degenerate', seed, 20);
      const { state, simplex } = engineFor(model, AlwaysBland);
      const expected = oracle(model);
      expect(simplex.run().kind, `seed ${seed}`).toBe(expected.status);
      if (expected.status === 'optimal') expect(objectiveAt(state.lp, state.value)).toBeCloseTo(expected.objective, 8);
    }
  });
});

describe('when error has built up', () => {
  it('the tableau is rebuilt from the original data, and the answer is right', () => {
    const dice = new Dice(7);
    const vector = () => Array.from({ length: 30 }, () => dice.integer(1, 9));
    const model = modelOf({
      sense: 'maximize',
      cost: vector(),
      rows: vector().map((side) => atMost(vector(), 90 + side)),
    });
    const { state, tableau, simplex } = engineFor(model);
    tableau.cells.forEach((cell, k) => {
      tableau.cells[k] = cell * (0.7 + 0.6 * dice.next());
    });
    const refactor = vi.spyOn(tableau, 'refactor');
    expect(simplex.run().kind).toBe('optimal');
    expect(refactor).toHaveBeenCalled();
    expect(objectiveAt(state.lp, state.value)).toBeCloseTo(oracle(model).objective, 9);
  });
});

describe('a verdict that never passes its check', () => {
  it('is not reported', () => {
    // The LP that is solved has another right-hand side than the model that it is checked against.
    const lp = scaleModel(modelOf({ cost: [1], rows: [atLeast([1], 0)] }));
    const state = new BasisState({ ...lp, model: modelOf({ cost: [1], rows: [atLeast([1], 5)] }) });
    const algebra = new Tableau(state);
    algebra.refactor();
    const monitor = new Monitor({});
    const stop = new PrimalSimplex(state, algebra, monitor).run();
    expect(certify({ state, algebra, stop }, settingsFor(lp.model, { precision: 11 })).outcome).toMatchObject({
      status: 'failed',
      reason: expect.stringContaining('row r1 is violated by 5'),
    });
  });
});
