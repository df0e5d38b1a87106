// WebAssembly checks only the bounds of its whole memory, so these tests run a build that checks those of each array.
import { expect, it, vi } from 'vitest';
import { denseModel, productionModel, transportModel } from '../../bench/models.js';
import { solveWorkload, withoutWebAssembly } from './workload.js';

const { checked } = vi.hoisted(() => ({
  async checked(folder) {
    const { boundsCheckedKernel } = await import('../../scripts/build/kernel.mjs');
    const binary = await boundsCheckedKernel(`${folder}/kernel.ts`);
    return { KERNEL_BINARY: () => binary };
  },
}));
vi.mock('../../src/simplex/kernel/kernel.generated.js', () => checked('src/simplex/kernel'));
vi.mock('../../src/simplex/tableau/kernel/kernel.generated.js', () => checked('src/simplex/tableau/kernel'));
vi.mock('../../src/formats/mps/kernel.generated.js', () => checked('src/formats/mps'));
vi.mock('../../src/verify/kernel.generated.js', () => checked('src/verify'));

it('the checked build traps one cell past an array, and names the function', async () => {
  const { SPARSE_KERNEL } = await import('../../src/simplex/kernel/workspace.js');
  const { kernel } = SPARSE_KERNEL.open(2 ** 20);
  const [start, others] = [kernel.newInts(4), kernel.newFloats(0)];
  const matrixOf = (n) => new kernel.ColumnMatrix(n, 0, start, others, others);
  expect(matrixOf(3).entries).toBe(0);
  expect(() => matrixOf(4)).toThrow(expect.objectContaining({ stack: expect.stringContaining('ColumnMatrix') }));
});

/** They reach presolve, the dense tail, and the sifting of both engines. */
const MODELS = [
  productionModel(12, 12, 1),
  transportModel(20, 120, 1),
  denseModel('mixed', 61, 70, 1),
  denseModel('covering', 31, 300, 2),
];

it('no kernel reads or writes outside an array', async () => {
  const statuses = (await solveWorkload(60, MODELS)).map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set(['optimal', 'infeasible', 'unbounded', 'limit-reached']));
});

it('nor does the reader of MPS', async () => {
  const { readModel, writeModel } = await import('../../src/index.js');
  const model = transportModel(100, 200, 1);
  const text = writeModel(model, { format: 'mps' });
  expect(readModel(Buffer.from(text), { format: 'mps' }).matrix.value).toEqual(model.matrix.value);
});

it('larger solves too are the same to the bit in JavaScript', async () => {
  const compiled = await solveWorkload(6, MODELS);
  expect(await withoutWebAssembly(() => solveWorkload(6, MODELS))).toEqual(compiled);
});
