// A fault in these parts would leave every answer right, and only make the solver slow.
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { countWork } from '../../bench/count-work.js';
import { denseModel, productionModel } from '../../bench/models.js';
import { BASIC } from '../../src/model/result.js';
import { DualSimplex, STEPS_TAKEN } from '../../src/simplex/kernel/dual/dual-simplex.js';
import { DualPhases } from '../../src/simplex/kernel/dual-phases.js';
import { FactoredBasis } from '../../src/simplex/kernel/factored-basis.js';
import { ColumnMatrix } from '../../src/simplex/kernel/linalg/column-matrix.js';
import { IndexedVector } from '../../src/simplex/kernel/linalg/indexed-vector.js';
import { SparseBasis } from '../../src/simplex/kernel/linalg/sparse-basis.js';
import { PrimalSimplex } from '../../src/simplex/kernel/primal/primal-simplex.js';
import { PrimalPhase } from '../../src/simplex/kernel/primal-phase.js';
import { BasisState } from '../../src/simplex/lp/basis-state.js';
import * as counters from '../../src/simplex/lp/counters.js';
import { objectiveAt, scaleModel } from '../../src/simplex/lp/scaled-lp.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { solve } from '../../src/simplex/solve.js';

/** The kernel's dual simplex, run as JavaScript from the logical basis. */
function afterSteps(model, steps) {
  const lp = scaleModel(model);
  const matrix = new ColumnMatrix(lp.n, lp.m, lp.matrix.value.length);
  for (const part of ['start', 'index', 'value']) matrix[part].set(lp.matrix[part]);
  const basis = new SparseBasis(matrix, lp.m);
  basis.smallestPivot = 1e-11;
  basis.status.set(new BasisState(lp).status);
  basis.refactor(counters.ON_REQUEST);
  const dual = new DualSimplex(basis);
  dual.bounds.lower.set(lp.lower);
  dual.bounds.upper.set(lp.upper);
  dual.costs.cost.set(lp.cost);
  dual.costs.recompute();
  dual.beginPhase();
  expect(dual.iterate(steps)).toBe(STEPS_TAKEN);
  // Refactoring recomputes the reduced costs, so there must have been updates since.
  while (basis.lu.updates < 3) expect(dual.iterate(1)).toBe(STEPS_TAKEN);
  return { basis, dual };
}

describe.each([
  ['sparse', productionModel(20, 20, 1), 400],
  ['dense', denseModel('covering', 120, 120, 1), 15],
])('after iterations on a %s model', (_, model, steps) => {
  it('each updated edge weight is the squared length of its row of the inverse', () => {
    const { basis, dual } = afterSteps(model, steps);
    const row = new IndexedVector(basis.lu.mostSlots);
    const weights = Array.from(basis.slotOfPosition, (slot) => {
      basis.lu.btranLeaving(slot, row, 0);
      return { updated: dual.weights.weight[slot], exact: row.value.reduce((sum, entry) => sum + entry * entry, 0) };
    });
    expect(weights.filter(({ exact }) => exact > 1.1).length).toBeGreaterThan(20);
    expect(Math.max(...weights.map(({ updated, exact }) => Math.abs(updated / exact - 1)))).toBeLessThan(1e-8);
  });

  it('each updated reduced cost is the recomputed one', () => {
    const { basis, dual } = afterSteps(model, steps);
    const movable = [...basis.status.keys()].filter((k) => basis.status[k] !== BASIC && dual.bounds.move[k] !== 0);
    const updated = dual.costs.reduced.slice();
    dual.costs.recompute();
    expect(movable.filter((k) => updated[k] !== dual.costs.cost[k]).length).toBeGreaterThan(20);
    expect(Math.max(...movable.map((k) => Math.abs(updated[k] - dual.costs.reduced[k])))).toBeLessThan(1e-10);
  });
});

describe('the primal simplex outside the kernel is not needed', () => {
  const model = productionModel(20, 20, 1);
  function watched() {
    const run = vi.spyOn(PrimalSimplex.prototype, 'run');
    onTestFinished(() => run.mockRestore());
    return run;
  }

  it('to finish a plain solve', () => {
    const run = watched();
    expect(solve(model)).toMatchObject({ status: 'optimal', engine: 'sparse' });
    expect(run).not.toHaveBeenCalled();
  });

  it('where an optimum turns out to lie slightly outside its bounds', () => {
    const { basis, values } = solve(model);
    const columnUpper = model.columnUpper.slice();
    const j = values.findLastIndex((value) => value > 1);
    columnUpper[j] = values[j] - 1e-6;
    const lp = scaleModel({ ...model, columnUpper });
    const [state, monitor] = [new BasisState(lp, basis), new Monitor({})];
    const algebra = new FactoredBasis(state);
    algebra.refactor();
    const run = watched();
    const primal = new PrimalPhase(state, algebra, new DualPhases(state, algebra, monitor), monitor);
    expect(primal.runFromDualOptimum().kind).toBe('optimal');
    expect(run).not.toHaveBeenCalled();
    expect(algebra.counts[counters.DUAL_PHASE_TWO]).toBeGreaterThan(0);
    expect(objectiveAt(lp, state.value)).toBeCloseTo(solve(lp.model).objective, 8);
  });
});

it('an iteration on 11,000 rows costs what its few nonzeros cost', () => {
  const model = productionModel(200, 50, 1);
  const { result, counts } = countWork(model);
  const count = (...places) => places.reduce((sum, place) => sum + counts[place], 0);
  const { iterations } = result;
  expect(result.status).toBe('optimal');
  expect(count(counters.DUAL_PHASE_ONE, counters.DUAL_PHASE_TWO, counters.PRIMAL)).toBe(iterations);
  expect(iterations).toBeLessThan(2 * model.rowLower.length);
  expect(count(counters.PRIMAL, counters.WRONG_WEIGHTS)).toBeLessThan(iterations / 100);
  expect(count(counters.ON_REQUEST, counters.UPDATES_TOO_COSTLY, counters.NO_SLOT_LEFT)).toBeLessThan(
    iterations / 1000,
  );
  expect(count(counters.PIVOTS_DISAGREE, counters.ONLY_SMALL_PIVOTS, counters.TO_CONFIRM_INFEASIBILITY)).toBe(0);
  expect(count(counters.ENTRIES_PRICED) / iterations).toBeLessThan(20);
  expect(count(counters.SOLVE_WORK) / iterations).toBeLessThan(500);
});
