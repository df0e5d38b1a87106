import type { SparseMatrix } from '../../model/model.js';
import { AT_ZERO, type Basis } from '../../model/result.js';
import { Kernel, type Workspace } from '../../runtime/kernel.js';
import { SparseEngine } from '../kernel/sparse-engine.js';
import type { Lp } from '../lp/lp.js';
import {
  type BasisView,
  basisOf,
  type SavePoint,
  type SimplexEngine,
  type SimplexRun,
  swapRowBounds,
} from '../lp/run.js';
import { NEGLIGIBLE_ENTRY } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import { PAUSED, PHASE_DONE, ROW_UNBLOCKED, SMALL_PIVOT } from './ends.js';
import type { DenseSolver } from './kernel/dense-solver.js';
import type { Iterations } from './kernel/iterations.js';
import { KERNEL_BINARY } from './kernel/kernel.generated.js';
import * as source from './kernel/kernel.js';
import { phaseStateLength } from './kernel/phase-state.js';
import type { Solution } from './kernel/solution.js';

const KERNEL = new Kernel(source, KERNEL_BINARY);

/** The kernel returns for a look at the clock after sweeping about this many cells, or after this many steps. */
const BATCH = { cells: 2_000_000, steps: 64 };
/** Each phase leaves the next only what its shifts hid. If a part takes more phases than this, rounding is the cause. */
const MOST_PHASES = 12;
/** A run starts by rebuilding a tableau that has had more pivots than this. Rebuilding takes at most one for each row. */
const MOST_UPDATES_PER_ROW = 20;
/** A smaller tableau is swept in less time than a round of sifting takes to set up. */
const FEWEST_SIFTED_CELLS = 6000;
/** In a sparser model most rows and columns matter, since each meets only a few of the others. */
const LEAST_SIFTED_DENSITY = 0.15;
/** About what the kernel's vectors take for each variable. */
const BYTES_PER_VARIABLE = 160;

/**
 * The simplex method on the condensed tableau. The kernel sifts, runs the primal and the dual simplex, and confirms an
 * optimum. It leaves small pivots, cycles and rays to the sparse engine's primal simplex, which goes on from its basis.
 */
export class DenseEngine<Form extends Lp = Lp> implements SimplexEngine<Form> {
  readonly state: BasisView<Form>;
  readonly space: Workspace<typeof source>;
  readonly solver: DenseSolver;
  private readonly solution: Solution;
  private readonly iterations: Iterations;
  private readonly monitor: Monitor;
  private readonly views: Readonly<Record<'matrix' | 'cost' | 'lower' | 'upper', Float64Array>>;
  private readonly startsWhole: boolean;
  /** Pivots since the tableau was rebuilt; Infinity once the sparse engine has changed the basis. */
  private updates = 0;

  constructor(lp: Form, monitor: Monitor, basis?: Basis) {
    const { n, m, matrix } = lp;
    const space = KERNEL.open(16 * n * m + BYTES_PER_VARIABLE * (n + m));
    const solver = new space.kernel.DenseSolver(n, m);
    const { solution, lp: dense } = solver;
    const [byRow, byPosition] = [space.floats(solution.byRow, m), space.floats(solution.byPosition, m)];
    this.space = space;
    this.solver = solver;
    this.solution = solution;
    this.iterations = solver.iterations;
    this.monitor = monitor;
    this.state = {
      lp,
      space,
      status: space.bytes(solution.status, n + m),
      head: space.ints(solver.head, m),
      value: space.floats(solution.value, n + m),
      duals: space.floats(solution.duals, m),
      reduced: space.floats(solution.reduced, n + m),
      ftran(v) {
        byRow.set(v);
        solution.ftran();
        v.set(byPosition);
      },
      btran(v) {
        byPosition.set(v);
        solution.btran();
        v.set(byRow);
      },
    };
    this.views = {
      matrix: space.floats(dense.matrix, n * m),
      cost: space.floats(dense.cost, n + m),
      lower: space.floats(dense.lower, n + m),
      upper: space.floats(dense.upper, n + m),
    };
    this.startsWhole =
      n * m < FEWEST_SIFTED_CELLS || matrix.start[n] < LEAST_SIFTED_DENSITY * n * m || isMostlyBoxes(lp);
    if (matrix.start[n] === n * m && isInOrder(matrix, n, m)) this.views.matrix.set(matrix.value.subarray(0, n * m));
    else for (let j = 0; j < n; j++) this.spread(j);
    this.load(basis);
  }

  load(basis?: Basis): void {
    const { status, lp } = this.state;
    if (basis) status.set(swapRowBounds(basis, lp.n));
    else status.fill(AT_ZERO, 0, lp.n);
    this.rebuild();
  }

  takeColumns(columns: readonly number[]): void {
    for (const j of columns) this.spread(j);
    this.updates = Infinity;
  }

  solve(methodState?: Float64Array): SimplexRun<Form> {
    const { state, monitor, solution } = this;
    // Rounding errors add up from one run to the next.
    if (this.updates > MOST_UPDATES_PER_ROW * state.lp.m) this.rebuild();
    else {
      this.sendNumbers();
      solution.placeAll();
    }
    const before = monitor.iterations;
    const end = this.search(methodState);
    this.updates += monitor.iterations - before;
    if (end === PAUSED && monitor.stopped) return { state, stop: { kind: 'limit' } };
    if (end === PHASE_DONE && solution.refine()) return { state, stop: { kind: 'optimal' } };
    if (end !== ROW_UNBLOCKED) return this.handOver();
    this.solver.priceViolation();
    return { state, stop: { kind: 'infeasible', violated: this.views.cost } };
  }

  /** A cold solve takes the same route, so there is nothing to give up for. */
  reoptimize(): SimplexRun<Form> {
    return this.solve();
  }

  resume(methodState?: Float64Array): SimplexRun<Form> {
    if (!methodState) return this.handOver();
    return this.solve(methodState.length === phaseStateLength(this.state.value.length) ? methodState : undefined);
  }

  savePoint(): SavePoint {
    const { space, state } = this;
    if (this.updates === Infinity) return { basis: basisOf(state) };
    const length = phaseStateLength(state.value.length);
    const methodState = space.kernel.newFloats(length);
    this.solver.phaseState.write(methodState);
    return { basis: basisOf(state), methodState: space.floats(methodState, length).slice() };
  }

  save(): () => void {
    if (this.updates === Infinity) this.rebuild();
    const { solver, state, updates } = this;
    const [status, value] = [state.status.slice(), state.value.slice()];
    solver.save();
    return () => {
      solver.restore();
      state.status.set(status);
      state.value.set(value);
      this.updates = updates;
    };
  }

  private handOver(): SimplexRun<Form> {
    const { state } = this;
    const run = new SparseEngine(state.lp, this.monitor, { basis: basisOf(state) }).solveByPrimal();
    state.status.set(run.state.status);
    this.updates = Infinity;
    return run;
  }

  /** Writes a column of the LP into the kernel's matrix, whose other cells hold zeros. */
  private spread(j: number): void {
    const { m, matrix } = this.state.lp;
    const { start, index, value } = matrix;
    const cells = this.views.matrix;
    for (let e = start[j], end = start[j + 1], top = j * m; e < end; e++) cells[top + index[e]] = value[e];
  }

  private sendNumbers(): void {
    const { views, state } = this;
    views.cost.set(state.lp.cost);
    views.lower.set(state.lp.lower);
    views.upper.set(state.lp.upper);
  }

  private rebuild(): void {
    this.sendNumbers();
    this.state.value.fill(0);
    this.solver.rebuild(NEGLIGIBLE_ENTRY.firstRun / 10, this.startsWhole);
    this.updates = 0;
  }

  /** Solves one part after another, and returns how the last phase ended. */
  private search(methodState?: Float64Array): number {
    const { solver } = this;
    if (!methodState) solver.sifting.begin();
    for (let end = methodState ? this.finishPart(methodState) : this.solvePart(); ; end = this.solvePart()) {
      const goesOn = end === PHASE_DONE ? solver.sifting.chooseAnew() : end !== PAUSED && solver.enlargePart();
      if (!goesOn) return end;
    }
  }

  private finishPart(methodState: Float64Array): number {
    this.solver.phaseState.resume(this.space.floatsOf(methodState));
    const end = this.runPhase();
    this.iterations.endPhase();
    return end === PHASE_DONE ? this.solvePart() : end;
  }

  private solvePart(): number {
    const { iterations } = this;
    for (let phases = 0; iterations.beginPhase(); phases++) {
      const end = phases < MOST_PHASES ? this.runPhase() : SMALL_PIVOT;
      iterations.endPhase();
      if (end !== PHASE_DONE) return end;
    }
    return PHASE_DONE;
  }

  private runPhase(): number {
    const { monitor, iterations } = this;
    const batch = Math.min(BATCH.steps, Math.ceil(BATCH.cells / this.solver.cellCount));
    const giveUpAt = monitor.iterations + 10 * this.state.value.length + 100;
    for (;;) {
      const allowed = monitor.iterationsAllowed(batch);
      const end = iterations.run(allowed);
      monitor.iterations += iterations.taken;
      if (end !== PAUSED || allowed === 0 || monitor.iterations > giveUpAt) return end;
    }
  }
}

/** The dual simplex moves many boxed columns to their other bounds in one step, but only those that are in the tableau. */
function isMostlyBoxes({ n, m, lower, upper }: Lp): boolean {
  let boxes = 0;
  for (let j = 0; j < n; j++) if (upper[j] - lower[j] < Infinity) boxes++;
  return boxes > 3 * m;
}

/** Whether a full matrix lists its rows in order: the first column does, and each of the others repeats the last. */
function isInOrder({ index }: SparseMatrix, n: number, m: number): boolean {
  if (n === 0 || !(index instanceof Int32Array)) return false;
  for (let i = 0; i < m; i++) if (index[i] !== i) return false;
  const from = (first: number): Buffer => Buffer.from(index.buffer, index.byteOffset + 4 * first, 4 * (n - 1) * m);
  return from(0).equals(from(m));
}
