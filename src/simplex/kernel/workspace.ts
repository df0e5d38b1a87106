/** The memory of the sparse kernel, and an LP in it. */
import { Kernel, type Workspace } from '../../runtime/kernel.js';
import type { Lp } from '../lp/lp.js';
import { KERNEL_BINARY } from './kernel.generated.js';
import * as source from './kernel.js';
import type { LpArrays } from './lp-arrays.js';

export type SparseWorkspace = Workspace<typeof source>;

export const SPARSE_KERNEL = new Kernel(source, KERNEL_BINARY);

export function openWorkspace(n: number, m: number, entries: number): SparseWorkspace {
  return SPARSE_KERNEL.open(40 * entries + 200 * n + 500 * m);
}

/** It copies only the arrays that are not in the workspace already. */
export function inKernel({ kernel, floatsOf, intsOf }: SparseWorkspace, lp: Lp): LpArrays {
  const { start, index, value } = lp.matrix;
  const matrix = new kernel.ColumnMatrix(lp.n, lp.m, intsOf(start), intsOf(index), floatsOf(value));
  return new kernel.LpArrays(matrix, floatsOf(lp.cost), floatsOf(lp.lower), floatsOf(lp.upper));
}

export function viewOfLp({ floats, ints }: SparseWorkspace, { matrix, cost, lower, upper }: LpArrays): Lp {
  const { n, m, entries, start, index, value } = matrix;
  return {
    n,
    m,
    matrix: { start: ints(start, n + 1), index: ints(index, entries), value: floats(value, entries) },
    cost: floats(cost, n + m),
    lower: floats(lower, n + m),
    upper: floats(upper, n + m),
  };
}
