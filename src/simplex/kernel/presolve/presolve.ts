/** Presolve removes rows and columns from an LP without changing its optimum. The rules are in the kernel. */
import type { Basis } from '../../../model/result.js';
import { OTHER_WORK } from '../../lp/counters.js';
import type { Lp } from '../../lp/lp.js';
import type { Monitor } from '../../progress/monitor.js';
import type { FactoredLp } from '../factored-lp.js';
import { inKernel, type SparseWorkspace, viewOfLp } from '../workspace.js';

/** The reduced LP is used only if this fraction of the rows, or twice this fraction of the columns, was removed. */
const LEAST_REDUCTION = 0.05;
/** A third of what WebAssembly can address, which leaves room for the matrix to grow and for the simplex method. */
const MOST_BYTES = 1.4e9;
/** Below this size presolve takes some milliseconds, and does not read the clock. */
const BYTES_WORTH_TIMING = 2 ** 22;
/** Presolve's own steps follow more pointers than those that `OTHER_WORK` counts. */
const WORK_PER_STEP = 6;

export interface Presolved {
  /** What is left to solve, in the same workspace. */
  readonly lp: Lp;
  /** The statuses of the variables that are left. Too many or too few may be basic, which factoring mends. */
  restrict(basis: Basis): Basis;
  /** The basis of the whole LP that corresponds to a basic solution of `lp`. */
  postsolve(solved: FactoredLp): Basis;
}

/** Undefined where too little could be removed to pay for setting up a second problem, and where the time ran out. */
export function presolve(whole: Lp, space: SparseWorkspace, monitor: Monitor): Presolved | undefined {
  const { n, m, matrix } = whole;
  const bytes = 60 * matrix.start[n] + 200 * (n + m);
  if (bytes > MOST_BYTES) return undefined;
  const presolver = new space.kernel.Presolver(inKernel(space, whole));
  while (presolver.nextRound()) if (bytes >= BYTES_WORTH_TIMING && monitor.limit() === 'time') return undefined;
  const { work, removedRows, removedColumns } = presolver.lp;
  monitor.counts[OTHER_WORK] += WORK_PER_STEP * (work + matrix.start[n]);
  if (removedRows < LEAST_REDUCTION * m && removedColumns < 2 * LEAST_REDUCTION * n) return undefined;
  return {
    lp: viewOfLp(space, presolver.compact()),
    restrict(basis) {
      const removed = space.bytes(presolver.lp.removed, n + m);
      return basis.filter((_, k) => removed[k] === 0);
    },
    postsolve: (solved) => new Uint8Array(space.bytes(presolver.postsolve(solved.inKernel), n + m)),
  };
}
