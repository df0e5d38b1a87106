import { describe, expect, it } from 'vitest';
import { productionModel } from '../../bench/models.js';
import { withArena } from '../../src/runtime/arena.js';
import { Lines } from '../../src/verify/lines.js';
import { IN_JAVASCRIPT, lastingPassesFor, passesFor } from '../../src/verify/passes.js';
import { columnSums } from '../../src/verify/sums.js';
import { checkerFor, findObjection } from '../../src/verify/verify.js';
import { atLeast, atMost, modelOf } from '../support/models.js';
import { optimum } from '../support/proofs.js';

const f64 = (...entries) => Float64Array.from(entries);

describe('an optimum', () => {
  const model = modelOf({
    cost: [2, 3, 9],
    rows: [atLeast([1, 1, 1], 4), atLeast([0, 1, 1], 1), atMost([1, 0, 0], 8)],
  });
  const proof = {
    status: 'optimal',
    objective: 9,
    values: f64(3, 1, 0),
    reducedCosts: f64(0, 0, 6),
    activities: f64(4, 1, 3),
    duals: f64(2, 1, 0),
  };

  it('passes with its proof', () => {
    expect(findObjection(model, proof, 11)).toBeUndefined();
  });

  it.each([
    ['a violated row', { values: f64(3, 1 - 1e-9, 0) }, /r1 is violated/],
    ['a violated bound', { values: f64(3, 2, -1) }, /x3 is outside/],
    ['another objective', { objective: 9 + 1e-9 }, /objective/],
    ['a point that is only feasible', { values: f64(4, 1, 0), activities: f64(5, 1, 4), objective: 11 }, /gap/],
    ['duals that are only feasible', { duals: f64(1, 1, 0), reducedCosts: f64(1, 1, 7) }, /gap/],
    ['a dual of the wrong sign', { duals: f64(1, 2, 1) }, /wrong sign/],
    ['infeasible duals', { duals: f64(3, 0, 0), reducedCosts: f64(-1, 0, 6) }, /moving x1/],
    ['an edited reduced cost', { reducedCosts: f64(0, 0, 5) }, /reduced cost of x3/],
    ['an edited activity', { activities: f64(4, 1, 2) }, /activity of row r3/],
    ['NaN', { values: f64(3, Number.NaN, 0) }, /NaN/],
    ['an objective of NaN', { objective: Number.NaN }, /NaN/],
    ['values that overflow', { values: f64(0, 1e308, 1e308) }, /violated/],
    ['too few duals', { duals: f64(2, 1) }, /2 duals/],
  ])('is rejected with %s', (_, damage, objection) => {
    expect(findObjection(model, { ...proof, ...damage }, 11)).toMatch(objection);
  });

  it('is rejected where a far point hides a wrong objective', () => {
    const level = modelOf({ cost: [1, -1], rows: [atLeast([1, -1], -5)] });
    const far = {
      status: 'optimal',
      values: f64(1e30, 1e30),
      reducedCosts: f64(0, 0),
      activities: f64(-5),
      duals: f64(1),
    };
    expect(findObjection(level, { ...far, objective: 0 }, 11)).toMatch(/fix the objective only to within 5/);
  });

  it('is rejected for the opposite sense', () => {
    expect(findObjection({ ...model, sense: 'maximize' }, proof, 11)).toMatch(/wrong sign/);
  });
});

describe('a proof of infeasibility', () => {
  const model = modelOf({ cost: [0, 0], rows: [atMost([1, 1], 1), atLeast([1, 1], 2)] });
  const check = (of, ...multipliers) =>
    findObjection(of, { status: 'infeasible', proof: { kind: 'farkas', multipliers: f64(...multipliers) } }, 7);

  it('passes at any scale', () => {
    for (const scale of [1e-20, 1, 1e20]) expect(check(model, -scale, scale)).toBeUndefined();
  });

  it.each([
    ['all zeros', [0, 0], /can be met/],
    ['wrong signs', [1, -1], /wrong sign/],
    ['a variable left over', [-1, 1 + 1e-10], /keeps/],
    ['no contradiction', [-2, 1], /can be met/],
  ])('is rejected with %s', (_, multipliers, objection) => {
    expect(check(model, ...multipliers)).toMatch(objection);
  });

  it('does not take a tiny coefficient for zero', () => {
    expect(check(modelOf({ cost: [0], rows: [atLeast([1e-15], 1)] }), 1)).toMatch(/keeps/);
  });

  it('is rejected where the bounds named do not cross', () => {
    const claim = (index) => ({ status: 'infeasible', proof: { kind: 'crossed-bounds', of: 'column', index } });
    const crossed = modelOf({ cost: [0, 0], bounds: [[2, 1]] });
    expect([0, 1, 9].map((index) => findObjection(crossed, claim(index), 11) !== undefined)).toEqual([
      false,
      true,
      true,
    ]);
  });
});

describe('a proof of unboundedness', () => {
  const model = modelOf({ cost: [-1, 0], rows: [atMost([1, -1], 1)] });
  const proof = { status: 'unbounded', values: f64(0, 0), ray: f64(1, 1) };

  it('passes with a point and a ray', () => {
    expect(findObjection(model, proof, 7)).toBeUndefined();
  });

  it.each([
    ['an infeasible point', { values: f64(2, 0) }, /violated/],
    ['a ray that slowly nears a row', { ray: f64(1, 1 - 1e-10) }, /runs into row r1/],
    ['a ray that leaves the bounds', { ray: f64(-1, 0) }, /bound of x1/],
    ['a level ray', { ray: f64(0, 1) }, /does not improve/],
    ['no ray', { ray: f64(0, 0) }, /does not improve/],
  ])('is rejected with %s', (_, damage, objection) => {
    expect(findObjection(model, { ...proof, ...damage }, 7)).toMatch(objection);
  });
});

it('sums a long full column whose rows are out of order', () => {
  const entries = Array.from({ length: 20 }, (_, i) => i + 1);
  const model = modelOf({ cost: [0], rows: entries.map((entry) => atMost([entry], 0)) });
  const { start, index, value } = model.matrix;
  const reversed = { ...model, matrix: { start, index: index.toReversed(), value: value.toReversed() } };
  const y = Float64Array.from(entries, (entry) => (entry <= 2 ? 10 : 0));
  for (const of of [model, reversed]) expect([...columnSums(of, y).total]).toEqual([30]);
});

it.each(['rows', 'columns'])("sums the %s anew at each trial of a correction, and keeps the proof's own sums", (of) => {
  const model = productionModel(4, 6, 1);
  const [lines, plain] = [lastingPassesFor(model), IN_JAVASCRIPT].map((passes) => new Lines(model, of, passes));
  const given = (of === 'rows' ? model.cost : model.rowUpper).map((entry) => entry / 3);
  const own = lines.sums(given, lines.scratch);
  const trial = given.slice();
  for (const j of [2, 9]) {
    trial[j] *= 1.7;
    expect([...lines.trialSums(trial).total]).toEqual([...plain.sums(trial).total]);
  }
  expect([...own.total]).toEqual([...plain.sums(given).total]);
  expect([...lines.sums(given, lines.scratch).total]).toEqual([...plain.sums(given).total]);
});

it("runs a middling model's check as WebAssembly within a solve", () => {
  const cells = withArena(() => passesFor(productionModel(10, 10, 1)).floats(1));
  expect(cells.buffer).toBeInstanceOf(SharedArrayBuffer);
});

describe("a sweep's checker", () => {
  const make = () => modelOf({ cost: [-1], rows: [atMost([1], 4)] });

  it('runs as WebAssembly', () => {
    expect(lastingPassesFor(make()).floats(1).buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it('notices a write to the matrix', () => {
    const model = make();
    const [check, verdict] = [checkerFor(model), optimum(model, [4], [-1])];
    expect(check(model, verdict, 11).holds).toBe(true);
    model.matrix.value[0] = 3;
    expect(check(model, verdict, 11)).toEqual({ holds: false, objection: 'row r1 is violated by 8' });
  });
});
