import { expect, it } from 'vitest';
import { denseModel, transportModel } from '../../bench/models.js';
import { loadCheckpoint, saveCheckpoint } from '../../src/results/checkpoint.js';
import { solve, solveInParts } from '../../src/simplex/solve.js';
import { memoryStore } from '../support/memory-store.js';
import { atMost, modelOf } from '../support/models.js';

/** Three routes in seven are closed, so that presolve has columns to remove. */
const open = transportModel(60, 60, 1);
const model = { ...open, columnUpper: open.columnUpper.map((upper, j) => (j % 7 < 3 ? 0 : upper)) };
const whole = solve(model);
const iterationLimit = Math.ceil(whole.iterations / 4);

it.each([
  ['a presolved model', model, true],
  ['a model that presolve leaves alone', open, false],
])('%s that is stopped three times takes few more iterations', (_, given, isReduced) => {
  const expected = solve(given);
  const limit = Math.ceil(expected.iterations / 5);
  let from = {};
  for (let stops = 0; stops < 3; stops++) {
    const { result, reached } = solveInParts(given, { iterationLimit: limit }, from);
    expect(result).toMatchObject({ status: 'limit-reached', iterations: limit, basis: reached.basis });
    expect(reached.search.basis.length < reached.basis.length).toBe(isReduced);
    from = reached;
  }
  const { result } = solveInParts(given, {}, from);
  expect(result.objective).toBeCloseTo(expected.objective, 6);
  expect(3 * limit + result.iterations).toBeLessThan(1.15 * expected.iterations);
});

it('a long solve that is stopped twice goes on by the very steps of an unbroken one', () => {
  const given = denseModel('mixed', 350, 350, 1);
  const solved = (iterationLimit, from) => solveInParts(given, { engine: 'sparse', iterationLimit }, from);
  const stepsLeft = (from) => solved(Infinity, from).result.iterations;
  const all = stepsLeft();
  const from = solved(Math.round(all / 3), solved(Math.round(all / 3)).reached).reached;
  const left = stepsLeft(from);
  expect(left).toBeLessThan(0.6 * all);
  // Edge weights are updated at each step, so they agree to the last bit only after the same steps.
  expect(solved(left - 1, from).reached.search).toEqual(solved(all - 1).reached.search);
});

/** The last result, with the iterations of all parts. It gives up at ten times those of an unbroken solve. */
function solveInSteps(given, iterationLimit, options = {}) {
  const unbroken = solve(given, options);
  let [from, iterations] = [{}, 0];
  for (;;) {
    const { result, reached } = solveInParts(given, { ...options, iterationLimit }, from);
    from = reached;
    iterations += result.iterations;
    if (result.status !== 'limit-reached' || iterations > 10 * unbroken.iterations) {
      return { unbroken, resumed: { ...result, iterations } };
    }
  }
}

it.each([
  ['mixed', 150, 150, 50],
  ['mixed', 40, 40, 1],
  ['mixed', 40, 400, 7],
  ['mixed', 400, 40, 7],
  ['covering', 150, 150, 3],
  ['packing', 150, 150, 3],
])('a dense %s model of %i x %i that is stopped every %i iterations loses none', (kind, m, n, limit) => {
  const { unbroken, resumed } = solveInSteps(denseModel(kind, m, n, 1), limit);
  expect(resumed).toMatchObject({ status: 'optimal', engine: 'tableau' });
  expect(resumed.objective).toBeCloseTo(unbroken.objective, 8);
  expect(resumed.iterations).toBeLessThan(1.2 * unbroken.iterations);
});

it.each(['tableau', 'sparse'])('the %s engine finds a ray although it is stopped every 5 iterations', (engine) => {
  const wide = denseModel('mixed', 40, 120, 1);
  const { unbroken, resumed } = solveInSteps({ ...wide, cost: wide.cost.map((cost) => cost + 1) }, 5, { engine });
  expect([unbroken.status, resumed.status]).toEqual(['unbounded', 'unbounded']);
  expect(resumed.iterations).toBeLessThan(1.5 * unbroken.iterations);
});

it('the sparse engine finds a ray at its last basis although no step is left', () => {
  const unbounded = modelOf({ cost: [-1, 0], rows: [atMost([1, -1], 1)] });
  const { basis } = solve(unbounded, { engine: 'sparse' });
  expect(solve(unbounded, { engine: 'sparse', basis, iterationLimit: 0 }).status).toBe('unbounded');
});

it("leaves another engine's notes alone", () => {
  const dense = denseModel('mixed', 40, 40, 1);
  const { reached } = solveInParts(dense, { iterationLimit: 20 });
  const { result } = solveInParts(dense, { engine: 'sparse' }, reached);
  expect(result).toEqual(solve(dense, { engine: 'sparse', basis: reached.basis }));
});

it('goes on from the basis of the whole model where the search is of another LP', () => {
  const { basis, search } = solveInParts(model, { iterationLimit }).reached;
  const foreign = { ...search, fingerprint: search.fingerprint + 1 };
  const { result, reached } = solveInParts(model, { iterationLimit }, { basis, search: foreign });
  expect(result).toEqual(solve(model, { iterationLimit, basis }));
  expect(reached.search.basis).toHaveLength(basis.length);
  expect(solveInParts(model, {}, reached).result.objective).toBeCloseTo(whole.objective, 6);
});

it('loses nothing in a part that has no time for an iteration', () => {
  expect(solveInParts(model, { timeLimit: 0 }).reached).toEqual({});
  const { reached } = solveInParts(model, { iterationLimit });
  expect(solveInParts(model, { timeLimit: 0 }, reached).reached).toEqual(reached);
});

it('a checkpoint gives back the very search that was saved', async () => {
  const { basis, search } = solveInParts(model, { iterationLimit }).reached;
  const notes = Float64Array.of(1, 1 / 3, 1e300);
  const progress = { basis, search: { ...search, notes }, secondsUsed: 1, iterationsUsed: iterationLimit };
  const [store, owner] = [memoryStore(), { key: 'a.mps', upload: 'u' }];
  await saveCheckpoint(store, owner, progress, { savedBy: 'm' });
  expect((await loadCheckpoint(store, owner)).progress).toEqual(progress);
});
