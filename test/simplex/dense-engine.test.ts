import { expect, it, onTestFinished, vi } from 'vitest';
import { denseModel } from '../../bench/models.js';
import { Dice } from '../../bench/random.js';
import { plainCertificate } from '../../src/simplex/certify/certificates.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { SparseEngine } from '../../src/simplex/kernel/sparse-engine.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { solve } from '../../src/simplex/solve.js';
import { DenseEngine } from '../../src/simplex/tableau/dense-engine.js';
import { checkVerdict } from '../../src/verify/verify.js';
import { oracle } from '../support/oracle.js';
import { FAMILIES, randomModel } from '../support/random-models.js';

const KINDS = ['packing', 'covering', 'mixed'];

function started(lp, Engine = DenseEngine) {
  const monitor = new Monitor({});
  const engine = new Engine(lp, monitor);
  return { state: engine.state, monitor, engine };
}

it.each(FAMILIES)('the engine alone, with no refinement, proves the verdict of HiGHS on %s models', (family) => {
  for (let seed = 0; seed < 40; seed++) {
    const model = randomModel(family, seed, seed < 20 ? 12 : 50);
    // Crossed bounds are reported before an engine starts.
    if (model.columnLower.some((lower, j) => lower > model.columnUpper[j])) continue;
    const verdict = plainCertificate(started(scaleModel(model)).engine.solve());
    expect(verdict.status, `seed ${seed}`).toBe(oracle(model).status);
    expect(checkVerdict(model, verdict, 9).holds, `seed ${seed}`).toBe(true);
  }
});

it.each(KINDS)('%s models get the optimum of HiGHS, and the same to the bit without WebAssembly', async (kind) => {
  const models = [denseModel(kind, 45, 51, 1), denseModel(kind, 500, 30, 2), denseModel(kind, 30, 400, 3)];
  const results = models.map((model) => solve(model));
  for (const [k, model] of models.entries()) expect(results[k].objective / oracle(model).objective).toBeCloseTo(1, 9);
  onTestFinished(() => void vi.unstubAllGlobals());
  vi.stubGlobal('WebAssembly', undefined);
  vi.resetModules();
  const plain = await import('../../src/simplex/solve.js');
  expect(models.map((model) => plain.solve(model))).toEqual(results);
});

it.each(KINDS)('a second run on a %s model goes on from the first, after bounds and costs have changed', (kind) => {
  const dice = new Dice(5);
  const lp = scaleModel(denseModel(kind, 120, 110, 4));
  const objective = ({ value }) => value.reduce((sum, z, k) => sum + z * lp.cost[k], 0);
  const { state, monitor, engine } = started(lp);
  engine.solve();
  const moved = (number) => number * (1 + 0.002 * dice.next());
  const changes = [
    () => {},
    () => lp.lower.set(lp.lower.map(moved)),
    () => lp.cost.set(lp.cost.map(moved)),
    () => lp.cost.fill(1e-4, lp.n),
  ];
  for (const change of changes) {
    change();
    const before = monitor.iterations;
    expect(engine.reoptimize().stop.kind).toBe('optimal');
    expect(monitor.iterations - before).toBeLessThan(40);
    const fresh = started(lp, SparseEngine);
    fresh.engine.solve();
    expect(objective(state) / objective(fresh.state)).toBeCloseTo(1, 10);
    for (const [i, dual] of state.duals.entries()) expect(dual).toBeCloseTo(fresh.state.duals[i], 8);
  }
});
