import { describe, expect, it } from 'vitest';
import { disguise } from '../../bench/disguise.js';
import { highs, highsData } from '../../bench/highs.js';
import { denseModel } from '../../bench/models.js';
import { Dice } from '../../bench/random.js';
import { explain } from '../../src/analysis/explain.js';
import { nearestSide } from '../../src/model/explanation.js';
import { BASIC } from '../../src/model/result.js';
import { solve } from '../../src/simplex/solve.js';
import { atLeast, atMost, modelOf } from '../support/models.js';
import { oracle } from '../support/oracle.js';
import { FAMILIES, randomModel } from '../support/random-models.js';
import { WAYS } from '../support/ways.js';

/** Dense real data, so that the optimum is one vertex with one basis. */
function nondegenerate(seed) {
  const dice = new Dice(seed);
  const real = () => 10 * dice.next() - 5;
  const point = Array.from({ length: dice.integer(3, 9) }, real);
  const around = (at, kinds) => {
    const [lower, upper] = [at - 0.1 - dice.next(), at + 0.1 + dice.next()];
    return { box: [lower, upper], most: [-Infinity, upper], least: [lower, Infinity], equal: [at, at] }[
      dice.pick(kinds)
    ];
  };
  const rows = Array.from({ length: dice.integer(2, 9) }, (_, i) => {
    const a = point.map(real);
    const at = a.reduce((sum, entry, j) => sum + entry * point[j], 0);
    const [lower, upper] = around(at, i === 0 ? ['equal', 'most'] : ['box', 'most', 'least']);
    return [lower, a, upper];
  });
  const bounds = point.map((at) => around(at, ['box', 'box', 'most', 'least']));
  return modelOf({ cost: point.map(real), rows, bounds, sense: dice.pick(['minimize', 'maximize']) });
}

/** Large enough to be ranged on the whole tableau, tall or wide, with heights that the kernel pads. */
function largeDense(seed) {
  const [m, n] = seed % 2 === 0 ? [150 + seed, 90] : [70 + seed, 200];
  return denseModel(['packing', 'covering', 'mixed'][seed % 3], m, n, seed);
}

function* optima(count, make) {
  let found = 0;
  for (let seed = 1; found < count; seed++) {
    const model = make(seed);
    const result = solve(model, WAYS[seed % WAYS.length]);
    if (result.status !== 'optimal') continue;
    found++;
    yield { seed, model, result, ranges: explain(model, result, Infinity) };
  }
}

function expectNear(found, expected, label) {
  if (Math.abs(expected) === Infinity) expect(found, label).toBe(expected);
  else expect(Math.abs(found - expected), label).toBeLessThanOrEqual(1e-7 * Math.max(1, Math.abs(expected)));
}

function withSide(model, i, side, to) {
  const move = (sides) => sides.map((old, row) => (row === i && old === side ? to : old));
  return { ...model, rowLower: move(model.rowLower), rowUpper: move(model.rowUpper) };
}

describe('duals and ranges', () => {
  it.each([
    ['small', 120, nondegenerate],
    ['large, dense', 6, largeDense],
  ])('agree with HiGHS on %s non-degenerate models', (_, count, make) => {
    for (const { seed, model, result, ranges } of optima(count, make)) {
      const { solution, ranging } = highs.withModel(highsData(model), (instance) => {
        instance.options.set({ output_flag: false, presolve: 'off' });
        instance.run();
        return { solution: instance.getSolution(), ranging: instance.getRanging() };
      });
      expect(ranges.complete).toBe(true);
      model.cost.forEach((_, j) => {
        expectNear(result.reducedCosts[j], solution.colDual[j], `seed ${seed}, column ${j}`);
        expectNear(ranges.costs.lower[j], ranging.colCostDown.value[j], `seed ${seed}, column ${j}`);
        expectNear(ranges.costs.upper[j], ranging.colCostUp.value[j], `seed ${seed}, column ${j}`);
      });
      model.rowLower.forEach((lower, i) => {
        expectNear(result.duals[i], solution.rowDual[i], `seed ${seed}, row ${i}`);
        // Of a slack row HiGHS ranges the activity, and it lets one side of a ranged row pass the other.
        const span = model.rowUpper[i] - lower;
        if (result.basis[model.cost.length + i] === BASIC || (span > 0 && span < Infinity)) return;
        expectNear(ranges.sides.lower[i], ranging.rowBoundDown.value[i], `seed ${seed}, row ${i}`);
        expectNear(ranges.sides.upper[i], ranging.rowBoundUp.value[i], `seed ${seed}, row ${i}`);
      });
    }
  });

  it.each([
    ['non-degenerate', nondegenerate, true],
    ['degenerate, scaled', (seed) => disguise(randomModel(FAMILIES[seed % FAMILIES.length], seed, 7), seed, 10), false],
  ])('predict the optimum of a %s model just inside each range', (_, make, tight) => {
    for (const { seed, model, result, ranges } of optima(50, make)) {
      const probe = (datum, ends, rate, changed) => {
        for (const end of ends) {
          const change = Number.isFinite(end) ? end - datum : Math.sign(end) * 100;
          const inside = oracle(changed(datum + 0.999 * change));
          expectNear(inside.objective, result.objective + 0.999 * change * rate, `seed ${seed}`);
          if (!tight || !Number.isFinite(end)) continue;
          const { status, basis } = solve(changed(end + 0.001 * change));
          expect(status !== 'optimal' || basis.some((at, k) => at !== same(k, at)), `seed ${seed}`).toBe(true);
        }
      };
      // An equation rests on both its sides.
      const n = model.cost.length;
      const same = (k, at) => (k >= n && model.rowLower[k - n] === model.rowUpper[k - n] ? at : result.basis[k]);
      model.cost.forEach((cost, j) => {
        const changed = (to) => ({ ...model, cost: model.cost.with(j, to) });
        probe(cost, [ranges.costs.lower[j], ranges.costs.upper[j]], result.values[j], changed);
      });
      model.rowLower.forEach((lower, i) => {
        const side = nearestSide(lower, model.rowUpper[i], result.activities[i]);
        if (!Number.isFinite(side)) return;
        probe(side, [ranges.sides.lower[i], ranges.sides.upper[i]], result.duals[i], (to) =>
          withSide(model, i, side, to),
        );
      });
    }
  });

  it('say so when there was no time for them', () => {
    const model = modelOf({ cost: [-1], rows: [atMost([1], 4)] });
    const { complete, costs } = explain(model, solve(model), 0);
    expect([complete, costs.lower[0]]).toEqual([false, Number.NaN]);
  });
});

describe('a conflict set', () => {
  function only(model, members) {
    const keep = (limits, of, side) =>
      limits.map((limit, index) =>
        members.some((member) => member.of === of && member.side === side && member.index === index)
          ? limit
          : { lower: -Infinity, upper: Infinity }[side],
      );
    return {
      ...model,
      cost: model.cost.map(() => 0),
      rowLower: keep(model.rowLower, 'row', 'lower'),
      rowUpper: keep(model.rowUpper, 'row', 'upper'),
      columnLower: keep(model.columnLower, 'column', 'lower'),
      columnUpper: keep(model.columnUpper, 'column', 'upper'),
    };
  }

  it('is infeasible, and feasible with any one member removed, as HiGHS judges', () => {
    let largest = 0;
    for (let seed = 1; seed <= 300; seed++) {
      const model = randomModel(['infeasible', 'anything', 'bounds'][seed % 3], seed, seed % 10 === 0 ? 30 : 10);
      const result = solve(model, WAYS[seed % WAYS.length]);
      if (result.status !== 'infeasible') continue;
      const { members, irreducible } = explain(model, result, Infinity);
      expect(irreducible, `seed ${seed}`).toBe(true);
      expect(oracle(only(model, members)).status, `seed ${seed}`).toBe('infeasible');
      for (const k of members.keys()) {
        expect(oracle(only(model, members.toSpliced(k, 1))).status, `seed ${seed}`).toBe('optimal');
      }
      largest = Math.max(largest, members.length);
    }
    expect(largest).toBeGreaterThan(10);
  });

  it('is one of two separate contradictions, or with no time both, and then not called irreducible', () => {
    const model = modelOf({ cost: [0, 0], rows: [atMost([1, 0], 1), atLeast([1, 0], 2), atMost([0, 1], -1)] });
    const both = { ...solve(model), proof: { kind: 'farkas', multipliers: Float64Array.of(-1, 1, -1) } };
    expect(explain(model, both, Infinity)).toMatchObject({ irreducible: true, members: { length: 2 } });
    expect(explain(model, both, 0)).toMatchObject({ irreducible: false, members: { length: 4 } });
  });
});
