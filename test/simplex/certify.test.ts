import { describe, expect, it } from 'vitest';
import { disguise } from '../../bench/disguise.js';
import { Dice } from '../../bench/random.js';
import { sweep } from '../../src/library/sweep.js';
import { stageCounts } from '../../src/simplex/certify/certify.js';
import { Unscaler } from '../../src/simplex/lp/unscaler.js';
import { settingsFor, solve, solvePrimal } from '../../src/simplex/solve.js';
import { checkVerdict } from '../../src/verify/verify.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { farkas, optimum, ray } from '../support/proofs.js';
import { FAR_FAMILIES, farModel } from '../support/proofs-far.js';
import { randomModel } from '../support/random-models.js';

const FREE = [-Infinity, Infinity];

function stagesOf(work) {
  const before = { ...stageCounts };
  work();
  return Object.keys(stageCounts).filter((stage) => stageCounts[stage] > before[stage]);
}

describe('where rows are nearly dependent', () => {
  it.each(FAR_FAMILIES)('a model with %s gets its exact verdict, alone and in a sweep', (family) => {
    for (let seed = 1; seed <= 20; seed++) {
      const model = farModel(family, seed);
      const truth = solve(model, { exact: true });
      for (const found of [solve(model), [...sweep(model, [{}, {}])][1]]) {
        // A point that misses the rows by less than the precision counts as feasible, and says so.
        if (truth.status === 'infeasible' && found.status === 'optimal' && found.tolerated) continue;
        expect([found.status, found.tolerated], `seed ${seed}`).toEqual([truth.status, undefined]);
        const error = Math.abs(found.objective - truth.objective);
        expect(error, `seed ${seed}`).toBeLessThanOrEqual(1e-7 * Math.max(1, Math.abs(truth.objective)));
      }
    }
  });

  // These are Fibonacci numbers, so a c - b b is 1 in size, which is 1e-19 of either product.
  const [a, b, c] = [1836311903, 2971215073, 4807526976];
  const bounds = [FREE, FREE];

  it('multipliers that cancel only in doubles are rejected', () => {
    const model = modelOf({ cost: [0, 0], rows: [equal([a, b], 1), equal([b, c], 1)], bounds });
    expect(checkVerdict(model, farkas([1, -a / b]), 7).holds).toBe(false);
  });

  it('a ray that keeps to the rows only in doubles is rejected', () => {
    const model = modelOf({ cost: [-1, 0], rows: [equal([a, b], 0), equal([b, c], 0)], bounds });
    expect(checkVerdict(model, ray([0, 0], [1, -a / b]), 7).holds).toBe(false);
  });

  it('duals that price the variables only in doubles are rejected', () => {
    const model = modelOf({ cost: [a, b], rows: [equal([b, c], 0)], bounds });
    expect(checkVerdict(model, optimum(model, [0, 0], [a / b]), 7).holds).toBe(false);
  });

  it('multipliers hold if the rows are exactly dependent', () => {
    const model = modelOf({ cost: [0, 0], rows: [equal([a, b], 1), equal([3 * a, 3 * b], 1)], bounds });
    expect(checkVerdict(model, farkas([1, -1 / 3]), 7)).toEqual({ holds: true, tolerated: [] });
  });
});

it('leaves rounding errors in the rows where they would put a variable too far outside its bounds', () => {
  const seed = 1228123034;
  const result = solve(disguise(randomModel('rank-deficient', seed, 10), seed, 1e4), { engine: 'sparse' });
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(12, 9);
  expect(new Set(result.tolerated.map(({ kind }) => kind))).toEqual(new Set(['row']));
});

it('gives the same constraints the same verdict, whatever the costs', () => {
  const verdicts = new Set();
  for (let seed = 1; seed <= 30; seed++) {
    const dice = new Dice(seed);
    const vector = (least, most) => Array.from({ length: 4 }, () => dice.integer(least, most));
    // The last row asks slightly more than a combination of the others allows.
    const limits = [vector(1, 9), vector(1, 9), vector(1, 9)];
    const factors = limits.map(() => dice.integer(1, 4));
    const combined = limits[0].map((_, j) => limits.reduce((sum, row, i) => sum + factors[i] * row[j], 0));
    const activity = (row) => row.reduce((sum, entry) => sum + entry, 0);
    const excess = dice.integer(1, 40) * 1e-8;
    const side = Number((activity(combined) + excess).toFixed(8));
    const rows = [...limits.map((row) => atMost(row, activity(row))), atLeast(combined, side)];
    const statuses = new Set();
    for (let trial = 0; trial < 8; trial++) {
      const engine = trial % 2 ? 'sparse' : 'tableau';
      statuses.add(solve(modelOf({ cost: vector(-9, 9), rows, precision: 7 }), { engine }).status);
    }
    expect([...statuses], `seed ${seed}`).toHaveLength(1);
    verdicts.add(...statuses);
  }
  expect(verdicts).toEqual(new Set(['optimal', 'infeasible']));
});

describe('the stages', () => {
  const model = (rows, cost = [1]) => modelOf({ cost, rows, precision: 7 });

  it.each([
    ['an ordinary optimum', model([atLeast([1], 2)]), []],
    ['a plain contradiction', model([atLeast([1], 2), atMost([1], 1)]), []],
    ['a gain below the first tolerance', model([atLeast([1, 1], 1e4)], [1 + 1e-10, 1]), ['tighten']],
    ['a slight contradiction', model([atLeast([1], 1.00000001), atMost([1], 1)]), ['tolerate']],
  ])('that %s takes', (_, given, stages) => {
    expect(stagesOf(() => solve(given))).toEqual(stages);
  });

  it('report no verdict that never passes its check', () => {
    const given = model([atLeast([1], 1 / 3)]);
    const settings = { ...settingsFor(given, {}), check: () => ({ holds: false, objection: 'never' }) };
    const stages = stagesOf(() => {
      const { outcome } = solvePrimal(given, settings);
      expect(outcome).toMatchObject({ status: 'failed', reason: expect.stringContaining('never') });
    });
    expect(stages).toEqual(['tighten', 'refine', 'restart', 'tolerate']);
  });
});

it('takes what refinement leaves of a zero vector for zeros, but not duals that are merely small', () => {
  const unscaler = new Unscaler(0, 2, new Float64Array(2), new Float64Array(2), new Float64Array(2));
  const cleaned = (...duals) => Array.from(unscaler.withoutTinyEntries(Float64Array.from(duals), 2));
  expect(cleaned(6e-199, 3e-199)).toEqual([0, 0]);
  expect(cleaned(6e-99, 3e-99)).toEqual([6e-99, 3e-99]);
});
