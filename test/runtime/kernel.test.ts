import { expect, it, onTestFinished, vi } from 'vitest';
import { denseModel, productionModel } from '../../bench/models.js';
import { OutOfMemory } from '../../src/runtime/kernel.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { SparseEngine } from '../../src/simplex/kernel/sparse-engine.js';
import { SPARSE_KERNEL } from '../../src/simplex/kernel/workspace.js';
import { Monitor } from '../../src/simplex/progress/monitor.js';
import { solve } from '../../src/simplex/solve.js';
import { Sweep } from '../../src/simplex/sweep.js';
import { DenseEngine } from '../../src/simplex/tableau/dense-engine.js';
import { solveWorkload, withoutWebAssembly } from './workload.js';

it('whole solves are the same to the bit in WebAssembly and in JavaScript', async () => {
  const work = () => solveWorkload(1, [productionModel(4, 5, 1), denseModel('mixed', 21, 25, 1)]);
  const compiled = await work();
  expect(await withoutWebAssembly(work)).toEqual(compiled);
});

it('both engines run as WebAssembly where there is any', () => {
  const lp = scaleModel(denseModel('packing', 40, 40, 1));
  for (const Engine of [DenseEngine, SparseEngine]) {
    expect(new Engine(lp, new Monitor({})).state.value.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

it('a model is scaled alike whichever model its workspace scaled before', () => {
  const model = denseModel('packing', 40, 40, 1);
  const space = SPARSE_KERNEL.open(2 ** 20);
  scaleModel({ ...model, rowUpper: model.rowUpper.map((upper) => 1e9 * upper) }, space);
  expect(scaleModel(model, space).unit).toEqual(scaleModel(model, SPARSE_KERNEL.inJavaScript).unit);
});

it('a workspace takes its own views without a copy, also after it has grown, and frees scratch memory', () => {
  const { kernel, floats, floatsOf, scratch } = SPARSE_KERNEL.open(2 ** 20);
  const array = kernel.newFloats(3);
  const view = floats(array, 3);
  const used = kernel.bytesUsed();
  scratch(() => floats(kernel.newFloats(2 ** 22), 2).fill(7));
  expect([floatsOf(view), kernel.bytesUsed()]).toEqual([array, used]);
  expect([...floats(kernel.newFloats(2), 2)]).toEqual([0, 0]);
});

it.each([2 ** 29, -1])('a kernel that has no room for %d numbers says so, and goes on', (length) => {
  const { kernel, floats } = SPARSE_KERNEL.open(2 ** 20);
  expect(() => kernel.newFloats(length)).toThrow(OutOfMemory);
  expect([...floats(kernel.newFloats(1), 1)]).toEqual([0]);
});

it('a model that outgrows the memory ends with a result that says why, alone and in a sweep', () => {
  const { Memory } = WebAssembly;
  const small = vi.spyOn(WebAssembly, 'Memory').mockImplementation(
    class {
      constructor() {
        // biome-ignore lint/correctness/noConstructorReturn: it stands for a machine that grants only 1 MB.
        return new Memory({ initial: 16, maximum: 16, shared: true });
      }
    },
  );
  onTestFinished(() => small.mockRestore());
  const model = productionModel(600, 100, 1);
  const failure = { status: 'failed', reason: expect.stringContaining('too large') };
  expect(solve(model)).toMatchObject(failure);
  expect(new Sweep(model).solve([]).result).toMatchObject(failure);
});

it('without WebAssembly, an array that the machine refuses gives the same result', async () => {
  const model = productionModel(600, 100, 1);
  const results = await withoutWebAssembly(async () => {
    const plain = { ...(await import('../../src/simplex/solve.js')), ...(await import('../../src/simplex/sweep.js')) };
    const sweep = new plain.Sweep(model);
    const Real = Float64Array;
    // V8 refuses this length with an error of its own.
    const construct = (_, given) => (given[0] > 100_000 ? new Real(2 ** 40) : new Real(...given));
    vi.stubGlobal('Float64Array', new Proxy(Real, { construct }));
    return [plain.solve(model), sweep.solve([]).result];
  });
  for (const result of results) expect(result).toMatchObject({ status: 'failed', reason: new OutOfMemory().message });
});
