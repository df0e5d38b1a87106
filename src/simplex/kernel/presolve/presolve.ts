/** Presolve removes rows and columns from an LP without changing its optimum. The rules are in its kernel. */
import type { Basis } from '../../../model/result.js';
import { Kernel, type Workspace } from '../../../runtime/kernel.js';
import type { BasisState } from '../../lp/basis-state.js';
import type { Lp } from '../../lp/scaled-lp.js';
import type { Monitor } from '../../progress/monitor.js';
import type { LpArrays } from './compact.js';
import { KERNEL_BINARY } from './kernel.generated.js';
import * as source from './kernel.js';

/** The reduced LP is used only if this fraction of the rows, or twice this fraction of the columns, was removed. */
const LEAST_REDUCTION = 0.05;
/** A third of what WebAssembly can address, which leaves room for the matrix to grow. */
const MOST_BYTES = 1.4e9;
/** Below this size presolve takes some milliseconds, and does not read the clock. */
const BYTES_WORTH_TIMING = 2 ** 22;

const KERNEL = new Kernel(source, KERNEL_BINARY);

export interface Presolved {
  /** What is left to solve. */
  readonly lp: Lp;
  /** The basis of the whole LP that corresponds to a basic solution of `lp`. */
  postsolve(solved: BasisState): Basis;
}

/** Undefined where too little could be removed to pay for setting up a second problem, and where the time ran out. */
export function presolve(whole: Lp, monitor: Monitor): Presolved | undefined {
  const { n, m, matrix } = whole;
  const entries = matrix.start[n];
  const bytes = 60 * entries + 200 * (n + m);
  if (bytes > MOST_BYTES) return undefined;
  const space = KERNEL.open(bytes);
  const { kernel } = space;
  const reduced = kernel.newLp(n, m, entries);
  const input = kernel.inputOf(reduced);
  space.ints(kernel.startOf(input), n + 1).set(matrix.start);
  space.ints(kernel.indexOf(input), entries).set(matrix.index.subarray(0, entries));
  space.floats(kernel.entriesOf(input), entries).set(matrix.value.subarray(0, entries));
  space.floats(kernel.costOf(input), n).set(whole.cost.subarray(0, n));
  space.floats(kernel.lowerOf(input), n + m).set(whole.lower);
  space.floats(kernel.upperOf(input), n + m).set(whole.upper);

  const rounds = kernel.begin(reduced);
  while (kernel.nextRound(rounds)) if (bytes >= BYTES_WORTH_TIMING && monitor.limit() === 'time') return undefined;
  if (kernel.removedRows(reduced) < LEAST_REDUCTION * m && kernel.removedColumns(reduced) < 2 * LEAST_REDUCTION * n)
    return undefined;
  return {
    lp: viewOf(space, kernel.compact(reduced)),
    postsolve(solved) {
      const solution = kernel.newPostsolve(reduced);
      const basis = space.bytes(kernel.statusOf(solution), n + m);
      basis.set(solved.basis());
      space.floats(kernel.valuesOf(solution), n + m).set(solved.value);
      space.floats(kernel.reducedCostsOf(solution), n + m).set(solved.reduced);
      kernel.postsolve(reduced, solution);
      return basis;
    },
  };
}

function viewOf(space: Workspace<typeof source>, lp: LpArrays): Lp {
  const { kernel } = space;
  const [n, m] = [kernel.columnCount(lp), kernel.rowCount(lp)];
  const start = space.ints(kernel.startOf(lp), n + 1);
  const index = space.ints(kernel.indexOf(lp), start[n]);
  return {
    n,
    m,
    matrix: { start, index, value: space.floats(kernel.entriesOf(lp), start[n]) },
    cost: space.floats(kernel.costOf(lp), n + m),
    lower: space.floats(kernel.lowerOf(lp), n + m),
    upper: space.floats(kernel.upperOf(lp), n + m),
  };
}
