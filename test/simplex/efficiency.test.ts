// A fault in these parts would leave every answer right, and only make the solver slow.
import { describe, expect, it } from 'vitest';
import { countWork } from '../../bench/count-work.js';
import { denseModel, productionModel } from '../../bench/models.js';
import { BASIC } from '../../src/model/result.js';
import { STEPS_TAKEN } from '../../src/simplex/kernel/ends.js';
import { IndexedVector } from '../../src/simplex/kernel/linalg/indexed-vector.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { SparseEngine } from '../../src/simplex/kernel/sparse-engine.js';
import { SPARSE_KERNEL } from '../../src/simplex/kernel/workspace.js';
import * as counters from '../../src/simplex/lp/counters.js';
import { objectiveAt } from '../../src/simplex/lp/scaled-lp.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { solve } from '../../src/simplex/solve.js';

const inJavaScript = (model) =>
  new SparseEngine(scaleModel(model), new Monitor({}), { space: SPARSE_KERNEL.inJavaScript });

/** The kernel's dual simplex, from the logical basis. */
function afterSteps(model, steps) {
  const { dual, state } = inJavaScript(model);
  const { basis, lp } = state;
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

  it('a row that a step has changed counts as slower, and a slow row gives way to another', () => {
    const { basis, dual } = afterSteps(model, steps);
    const { weights, values } = dual;
    expect(basis.slotOfPosition.filter((slot) => weights.time[slot] > 1).length).toBeGreaterThan(20);
    const best = values.chooseRow();
    weights.time[best] *= 1e6;
    values.set(best, values.value[best]);
    expect([-1, best]).not.toContain(values.chooseRow());
  });

  it('each updated reduced cost is the recomputed one', () => {
    const { basis, dual } = afterSteps(model, steps);
    const movable = [...basis.status.keys()].filter((k) => basis.status[k] !== BASIC && dual.state.move[k] !== 0);
    const updated = dual.costs.reduced.slice();
    dual.costs.recompute();
    expect(movable.filter((k) => updated[k] !== dual.costs.cost[k]).length).toBeGreaterThan(20);
    expect(Math.max(...movable.map((k) => Math.abs(updated[k] - dual.costs.reduced[k])))).toBeLessThan(1e-10);
  });
});

it.each([
  ['sparse', productionModel(20, 20, 1), 200],
  ['dense', denseModel('packing', 120, 120, 1), 15],
])('on a %s model, each updated weight of the primal simplex is the squared length of its edge', (_, model, steps) => {
  const { primal, state } = inJavaScript(model);
  state.inKernel.solve();
  primal.begin(0, false);
  expect(primal.iterate(steps)).toBe(STEPS_TAKEN);
  const movable = [...state.status.keys()].filter((k) => state.inKernel.move[k] !== 0);
  const exact = (k) => state.column(k).value.reduce((sum, entry) => sum + entry * entry, 1);
  expect(Math.max(...movable.map((k) => Math.abs(primal.pricing.weight[k] / exact(k) - 1)))).toBeLessThan(1e-8);
});

it('the dual simplex mends an optimum that lies slightly outside its bounds', () => {
  const model = productionModel(20, 20, 1);
  const { basis, values } = solve(model);
  const [lp, monitor] = [scaleModel(model), new Monitor({})];
  const engine = new SparseEngine(lp, monitor, { space: SPARSE_KERNEL.inJavaScript });
  engine.load(basis);
  const columnUpper = model.columnUpper.slice();
  const j = values.findLastIndex((value) => value > 1);
  columnUpper[j] = values[j] - 1e-6;
  lp.upper[j] = columnUpper[j] / lp.unit[j];
  const { state, stop } = engine.reoptimize(Infinity);
  expect(stop.kind).toBe('optimal');
  expect(monitor.counts[counters.DUAL_PHASE_TWO]).toBeGreaterThan(0);
  expect(monitor.counts[counters.PRIMAL]).toBe(0);
  expect(objectiveAt(lp, state.value)).toBeCloseTo(solve({ ...model, columnUpper }).objective, 8);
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
