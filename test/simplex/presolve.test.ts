import { describe, expect, it } from 'vitest';
import { disguise } from '../../bench/disguise.js';
import { transportModel } from '../../bench/models.js';
import { Dice } from '../../bench/random.js';
import { BASIC } from '../../src/model/result.js';
import { withArena } from '../../src/runtime/arena.js';
import { presolve } from '../../src/simplex/kernel/presolve/presolve.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { SparseEngine } from '../../src/simplex/kernel/sparse-engine.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { workspaceFor } from '../../src/simplex/search.js';
import { solve } from '../../src/simplex/solve.js';
import { findObjection } from '../../src/verify/verify.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { WAYS } from '../support/ways.js';

/**
 * Feasible, and so sparse that singleton, doubleton, forcing and redundant rows and lone columns all occur. Some rows and
 * columns are multiples of others.
 */
function reducible(seed) {
  const dice = new Dice(seed);
  const point = Array.from({ length: dice.integer(5, 25) }, () => dice.integer(0, 3));
  const around = (at) => [at - dice.pick([0, 0, 1, 5, Infinity]), at + dice.pick([0, 1, 5, Infinity, Infinity])];
  const multiples = point.map((_, j) => (j > 0 && dice.chance(0.15) ? dice.pick([-2, -1, 1, 2]) : 0));
  const withMultiples = (entries) => entries.map((entry, j) => (multiples[j] ? multiples[j] * entries[j - 1] : entry));
  let a = [];
  const rows = Array.from({ length: dice.integer(5, 20) }, (_, i) => {
    if (i > 0 && dice.chance(0.15)) a = a.map((entry) => -2 * entry);
    else a = withMultiples(point.map(() => (dice.chance(3 / point.length) ? dice.integer(-3, 3) : 0)));
    const at = a.reduce((sum, entry, j) => sum + entry * point[j], 0);
    const [lower, upper] = dice.chance(0.3) ? [at, at] : around(at);
    return [lower, a, upper];
  });
  const costs = point.map(() => (dice.chance(0.7) ? dice.integer(-3, 7) : 0));
  const cost = dice.chance(0.5) ? withMultiples(costs) : costs;
  return modelOf({ cost, rows, bounds: point.map(around) });
}

/** The rows and columns that presolve leaves, and a solve of the whole model from the basis that postsolve gives. */
function throughPresolve(model) {
  return withArena(() => {
    const space = workspaceFor(model);
    const presolved = presolve(scaleModel(model, space), space, new Monitor({}));
    if (!presolved) return undefined;
    const engine = new SparseEngine(presolved.lp, new Monitor({}), { space });
    engine.solve();
    const basis = presolved.postsolve(engine.state);
    return { left: [presolved.lp.m, presolved.lp.n], basis, result: solve(model, { engine: 'sparse', basis }) };
  });
}

function expectOptimalBasis(model, { basis, result }, expected, message) {
  expect(
    basis.filter((status) => status === BASIC),
    message,
  ).toHaveLength(model.rowLower.length);
  expect(result.iterations, message).toBe(0);
  expect(result.objective, message).toBeCloseTo(expected.objective, 9);
}

describe('each rule', () => {
  // No rule applies to these three rows and columns. A case adds rows, and columns from the fourth on.
  const CORE = [atLeast([3, 1, 2], 11), atLeast([1, 4, 2], 13), atLeast([2, 3, 7], 20)];
  const BOX = [0, 9];
  const FREE = [-Infinity, Infinity];
  const OPEN = [0, Infinity];

  it.each([
    ['a singleton row', { rows: [atMost([2], 3)] }],
    ['a redundant row', { rows: [atMost([1, 1, 1], 27)] }],
    ['a parallel row', { rows: [atMost([-6, -2, -4], -25)] }],
    ['a fixed column', { columns: [[1, [1, 2, 1], [2, 2]]] }],
    ['a column that all its rows push down', { columns: [[1, [-1, -2, -1], BOX]] }],
    [
      'a forcing row',
      {
        columns: [
          [0.1, [1, 2, 1], BOX],
          [0.1, [2, 1, 1], BOX],
        ],
        rows: [atMost([0, 0, 0, 1, 2], 0)],
      },
    ],
    ['a doubleton equation', { columns: [[1, [1, 2, 1], [0, 1]]], rows: [equal([1, 0, 0, -2], 1)] }],
    ['an implied free column', { columns: [[1, [0.1, 0, 0], OPEN]], rows: [equal([1, 1, 1, -1], -1)] }],
    [
      'a free column that one inequality blocks',
      { columns: [[1, [-0.1, 0, 0], FREE]], rows: [atMost([1, 1, 1, -1], 1)] },
    ],
    [
      'a column that frees its rows',
      { columns: [[0, [], OPEN]], rows: [atLeast([1, 1, 1, 1], 20), atMost([1, 2, 1, -1], 1)] },
    ],
    ['a slack', { columns: [[0, [1], [0, 2]]] }],
    ['a slack with a cost', { columns: [[1, [], [0, 2]]], rows: [equal([1, 1, 2, 1], 8)] }, [4, 3]],
    ['a parallel column', { columns: [[6, [6, 2, 4], [0, 1]]] }],
    ['a dearer parallel column', { first: OPEN, columns: [[7, [6, 2, 4], [0, 1]]] }],
    ['a column that bounds on the duals price out', { first: OPEN, columns: [[20, [1, 1, 1], BOX]] }],
  ])('removes %s', (_, { first = BOX, columns = [], rows = [] }, left = [3, 3]) => {
    const core = CORE.map(([lower, a, upper], i) => [lower, [...a, ...columns.map((column) => column[1][i])], upper]);
    const model = modelOf({
      cost: [3, 4, 5, ...columns.map(([cost]) => cost)],
      bounds: [first, BOX, BOX, ...columns.map((column) => column[2])],
      rows: [...core, ...rows],
    });
    const outcome = throughPresolve(model);
    expect(outcome.left).toEqual(left);
    expectOptimalBasis(model, outcome, solve(model, { engine: 'tableau' }));
  });

  it('leaves the rest alone', () => {
    expect(throughPresolve(modelOf({ cost: [3, 4, 5], bounds: [BOX, BOX, BOX], rows: CORE }))).toBeUndefined();
  });
});

it('postsolve restores a basis that is optimal for the whole model', () => {
  let checked = 0;
  for (let seed = 1; seed <= 1500; seed++) {
    const model = reducible(seed);
    const expected = solve(model, { engine: 'tableau' });
    const outcome = expected.status === 'optimal' && throughPresolve(model);
    if (!outcome) continue;
    checked++;
    expectOptimalBasis(model, outcome, expected, `seed ${seed}`);
  }
  expect(checked).toBeGreaterThan(500);
});

it('takes a model of over two million entries, unless the time runs out', () => {
  const open = transportModel(1001, 1000, 1);
  const lp = scaleModel({ ...open, columnUpper: open.columnUpper.map((upper, j) => (j % 7 < 1 ? upper : 0)) });
  expect(presolve(lp, workspaceFor(open), new Monitor({})).lp.n).toBe(143_000);
  expect(presolve(lp, workspaceFor(open), new Monitor({ timeLimit: 0 }))).toBeUndefined();
});

it('presolve changes no verdict, also of scaled and contradictory models', () => {
  const seen = new Set();
  for (let seed = 1; seed <= 500; seed++) {
    const given = reducible(seed);
    const shift = (sides) => sides.map((side, i) => side + (i === seed % 8 ? 2 : 0));
    const model = { ...given, rowLower: shift(given.rowLower), rowUpper: shift(given.rowUpper) };
    const { status } = solve(model, { engine: 'tableau' });
    seen.add(status);
    expect(solve(disguise(model, seed, 1e3), { engine: 'sparse' }).status, `seed ${seed}`).toBe(status);
  }
  expect([...seen].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
});

it('a result and its model are untouched by later solves, which use the same working arrays', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const model = reducible(seed);
    const result = solve(model, { ...WAYS[seed % WAYS.length], tableau: true, trace: seed % 3 === 0 });
    const copy = structuredClone(result);
    // The arena is zeroed after each solve, so an array cut from it would already have lost its contents.
    if (result.status === 'optimal') expect(findObjection(model, result, model.precision)).toBeUndefined();
    expect(result.basis.filter((status) => status === BASIC)).toHaveLength(model.rowLower.length);
    solve(reducible(seed + 100));
    expect([result, model]).toEqual([copy, reducible(seed)]);
  }
});
