import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildModel, explain, readModel, solve, solveInteger, sweep } from '../../src/index.js';
import { endlessModel, siteModel } from './random-integer-models.js';

const depots = readModel(readFileSync('samples/depots.lp'), { format: 'lp' });

/** One integer variable x, and the row lower <= 2x <= upper. */
const doubled = (lower, upper, more = {}) =>
  buildModel({
    sense: 'maximize',
    variables: { x: { cost: 1, integer: true }, ...more },
    constraints: { twice: { terms: { x: 2 }, lower, upper } },
  });

describe('what is proved', () => {
  it('is the plan alone after a search', async () => {
    const result = await solveInteger(depots);
    expect(result).toMatchObject({ status: 'optimal', objective: 1255, verified: false });
    expect(result.integer).toMatchObject({ planVerified: true, bound: 1255, gap: 0 });
    expect([...result.values.slice(0, 3)]).toEqual([0, 1, 1]);
  });

  it('is the whole verdict if the relaxation is whole or infeasible', async () => {
    const unsearched = { verified: true, integer: { nodes: 0 } };
    expect(await solveInteger(doubled(0, 6))).toMatchObject({ ...unsearched, status: 'optimal', objective: 3 });
    expect(await solveInteger(doubled(-4, -2))).toMatchObject({ ...unsearched, status: 'infeasible' });
  });

  it('is nothing if only the whole numbers make the model infeasible', async () => {
    const expected = { status: 'infeasible', verified: false, proof: null, integer: { planVerified: false } };
    expect(await solveInteger(doubled(1, 1))).toMatchObject(expected);
    expect(await solveInteger(doubled(1, 1, { endless: { cost: 1 } }))).toMatchObject(expected);
  });

  it('is the whole verdict for an unbounded model, from a whole point', async () => {
    const result = await solveInteger(doubled(1, 3, { endless: { cost: 1 } }));
    expect(result).toMatchObject({ status: 'unbounded', verified: true });
    expect(result.values[0]).toBe(1);
  });
});

it('gives the prices of the model with its integers fixed, also where no search was needed', async () => {
  const model = doubled(0, 6);
  const { constraints, variables, proof } = explain(model, await solveInteger(model));
  expect([constraints[0].dual, proof.duals[0]]).toEqual([0, 0.5]);
  expect(variables[0]).toEqual({ name: 'x', value: 3, reducedCost: 1, cost: 1 });
});

it('admits the whole number that a bound misses by rounding error, and no other', async () => {
  const best = async (upper) =>
    (await solveInteger(buildModel({ sense: 'maximize', variables: { x: { cost: 1, upper, integer: true } } })))
      .objective;
  expect([await best(0.29 * 100), await best(28.9999999)]).toEqual([29, 28]);
});

it('finds no plan where the bounds hold no whole number', async () => {
  const model = buildModel({ variables: { x: { cost: 1, lower: 0.2, upper: 0.8, integer: true } } });
  expect((await solveInteger(model)).status).toBe('infeasible');
});

it.each([
  ['a huge constant', { constant: 1e14 }],
  ['huge costs', { cost: siteModel(2, 4, 1e9).cost.map((cost) => cost * 2 ** 80) }],
])('gives the same plan with %s', async (_, change) => {
  const model = siteModel(2, 4, 1e9);
  expect((await solveInteger({ ...model, ...change })).values).toEqual((await solveInteger(model)).values);
});

it.each([1e6, 1e9, 1e12, 1e16])('opens no link of M = %d among many', async (M) => {
  const [huge, modest] = [await solveInteger(siteModel(1, 10, M)), await solveInteger(siteModel(1, 10, 200))];
  expect(huge.status).toBe('optimal');
  expect(huge.objective).toBeCloseTo(modest.objective, 8);
});

it('gives the same plan among ties, whatever was searched before or is searched beside it', async () => {
  const tied = { ...siteModel(3, 6, 25), cost: siteModel(3, 6, 25).cost.map((cost) => (cost > 100 ? 100 : 1)) };
  const first = await solveInteger(tied);
  const [, second, third] = await Promise.all([depots, tied, tied].map((model) => solveInteger(model)));
  expect(first.verified).toBe(false);
  expect([second, third]).toEqual([first, first]);
});

describe('a search that would not end', () => {
  const endless = endlessModel();
  const shifted = { ...endless, sense: 'maximize', constant: 1e4, cost: endless.cost.map((cost) => -cost) };

  it('stops within the gap', async () => {
    const { status, objective, integer } = await solveInteger(shifted, { gap: 0.05 });
    expect([status, integer.bound]).toEqual(['optimal', 1e4]);
    expect(integer.gap).toBeCloseTo((1e4 - objective) / objective, 12);
    expect(integer.gap).toSatisfy((gap) => gap > 0 && gap <= 0.05);
  });

  it.each([
    ['time', () => ({ timeLimit: 1.5 })],
    ['signal', () => ({ signal: AbortSignal.timeout(1500) })],
  ])('gives its best plan, bound and gap when stopped by %s', async (limit, options) => {
    await solveInteger(depots);
    const result = await solveInteger(shifted, options());
    expect(result).toMatchObject({ status: 'limit-reached', limit, verified: false });
    expect(result.integer).toMatchObject({
      planVerified: true,
      bound: 1e4,
      gap: (1e4 - result.objective) / result.objective,
    });
    expect(explain(shifted, result).variables).toHaveLength(endless.cost.length);
  });

  it('does not hold up a later call that is aborted', async () => {
    const first = new AbortController();
    const running = solveInteger(endless, { signal: first.signal });
    const waiting = await solveInteger(depots, { signal: AbortSignal.timeout(10) });
    expect(waiting).toMatchObject({ status: 'limit-reached', objective: null, integer: { planVerified: false } });
    first.abort();
    expect((await running).status).toBe('limit-reached');
  });
});

it('is needed for an integer model, unless that is relaxed', async () => {
  expect(() => solve(depots)).toThrow(/open_north must be a whole number. Call solveInteger/);
  expect(() => sweep(depots, [])).toThrow(/Call solveInteger/);
  const relaxed = solve(depots, { relax: true });
  expect(relaxed.objective).toBeLessThan(1255);
  expect(explain(depots, relaxed).variables[0].costRange).toBeDefined();
});

it('refuses wrong arguments by name', async () => {
  await expect(solveInteger(depots, { exact: true })).rejects.toThrow(/option exact/);
  await expect(solveInteger(depots, { gap: -1 })).rejects.toThrow(/gap must be/);
  await expect(solveInteger({ ...depots, integer: [1] })).rejects.toThrow(/model.integer must be/);
  expect(() => buildModel({ variables: { x: { integer: 1 } } })).toThrow(/variables.x.integer must be true or false/);
});
