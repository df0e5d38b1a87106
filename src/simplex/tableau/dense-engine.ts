import { floats } from '../../runtime/arena.js';
import { PrimalSimplex } from '../kernel/primal/primal-simplex.js';
import type { BasisState } from '../lp/basis-state.js';
import type { Monitor } from '../progress/monitor.js';
import type { ReusableEngine, SimplexEngine, Stop } from '../progress/stop.js';
import { PAUSED, PHASE_DONE, ROW_UNBLOCKED, SMALL_PIVOT } from './ends.js';
import { notesLength } from './kernel/notes.js';
import { Tableau } from './tableau.js';

/** The kernel returns for a look at the clock after sweeping about this many cells, or after this many steps. */
const BATCH = { cells: 2_000_000, steps: 64 };
/** Each phase leaves the next only what its shifts hid. If a part takes more phases than this, rounding is the cause. */
const MOST_PHASES = 12;
/** A run starts by rebuilding a tableau that has had more pivots than this. Rebuilding takes at most one for each row. */
const MOST_UPDATES_PER_ROW = 20;

/**
 * The simplex method on the tableau. The kernel sifts, runs the primal and the dual simplex, and confirms an optimum.
 * It leaves all else to `PrimalSimplex`, which goes on from its basis: small pivots, cycles, rays and infeasibility.
 */
export class DenseEngine implements SimplexEngine, ReusableEngine {
  readonly algebra: Tableau;
  private readonly state: BasisState;
  private readonly monitor: Monitor;
  /** The kernel's vectors. */
  private readonly status: Uint8Array;
  private readonly views: Readonly<Record<'cost' | 'lower' | 'upper' | 'value' | 'reduced' | 'duals', Float64Array>>;

  constructor(state: BasisState, monitor: Monitor) {
    this.state = state;
    this.monitor = monitor;
    this.algebra = new Tableau(state);
    const { workspace, solver } = this.algebra;
    const { kernel } = workspace;
    const { n, m } = state.lp;
    this.status = workspace.bytes(kernel.statusOf(solver), n + m);
    this.views = {
      cost: workspace.floats(kernel.costOf(solver), n + m),
      lower: workspace.floats(kernel.lowerOf(solver), n + m),
      upper: workspace.floats(kernel.upperOf(solver), n + m),
      value: workspace.floats(kernel.pointOf(solver), n + m),
      reduced: workspace.floats(kernel.reducedOf(solver), n + m),
      duals: workspace.floats(kernel.dualsOf(solver), m),
    };
  }

  run(): Stop {
    return this.runFrom();
  }

  resume(notes?: Float64Array): Stop {
    const { state, algebra, monitor } = this;
    if (!notes) return new PrimalSimplex(state, algebra, monitor).run();
    return this.runFrom(notes.length === notesLength(state.value.length) ? notes : undefined);
  }

  private runFrom(notes?: Float64Array): Stop {
    const { state, algebra, monitor, status, views } = this;
    const { solver, workspace } = algebra;
    const { kernel } = workspace;
    const { lp } = state;
    // Rounding errors add up from one run to the next.
    if (algebra.updates > MOST_UPDATES_PER_ROW * lp.m) algebra.refactor();
    state.restoreBounds();
    views.cost.set(lp.cost);
    views.lower.set(lp.lower);
    views.upper.set(lp.upper);
    views.value.set(state.value);
    status.set(state.status);

    const before = monitor.iterations;
    const end = this.search(notes);
    const isOptimal = end === PHASE_DONE && kernel.refine(solver);

    state.status.set(status);
    state.value.set(views.value);
    algebra.readBasis();
    algebra.updates += monitor.iterations - before;
    if (end === PAUSED && monitor.stopped)
      return { kind: 'limit', savePoint: () => ({ basis: this.state.basis(), notes: this.notes() }) };
    if (end === ROW_UNBLOCKED) return this.infeasibility(state.head[kernel.chosenLine(solver)]);
    if (!isOptimal) return new PrimalSimplex(state, algebra, monitor).run();
    state.reduced.set(views.reduced);
    state.duals.set(views.duals);
    return { kind: 'optimal' };
  }

  save(): () => void {
    const restoreState = this.state.save();
    const restoreCells = this.algebra.save();
    return () => {
      restoreState();
      restoreCells();
    };
  }

  private notes(): Float64Array {
    const { workspace, solver } = this.algebra;
    const notes = workspace.kernel.newNotes(solver);
    workspace.kernel.writeNotes(solver, notes);
    return workspace.floats(notes, notesLength(this.state.value.length)).slice();
  }

  private infeasibility(k: number): Stop {
    const { workspace, solver } = this.algebra;
    const violated = floats(this.state.value.length);
    violated[k] = workspace.kernel.chosenIsBelow(solver) ? -1 : 1;
    return { kind: 'infeasible', violated };
  }

  /** Solves one part after another, and returns how the last phase ended. */
  private search(notes?: Float64Array): number {
    const { solver, workspace } = this.algebra;
    const { kernel } = workspace;
    for (let end = notes ? this.finishPart(notes) : this.solveFirstPart(); ; end = this.solvePart()) {
      const goesOn = end === PHASE_DONE ? kernel.choosePartAnew(solver) : end !== PAUSED && kernel.enlargePart(solver);
      if (!goesOn) return end;
    }
  }

  private solveFirstPart(): number {
    this.algebra.workspace.kernel.chooseFirstPart(this.algebra.solver);
    return this.solvePart();
  }

  private finishPart(notes: Float64Array): number {
    const { solver, workspace } = this.algebra;
    const inKernel = workspace.kernel.newNotes(solver);
    workspace.floats(inKernel, notes.length).set(notes);
    workspace.kernel.resumePhase(solver, inKernel);
    const end = this.runPhase();
    workspace.kernel.endPhase(solver);
    return end === PHASE_DONE ? this.solvePart() : end;
  }

  private solvePart(): number {
    const { solver, workspace } = this.algebra;
    for (let phases = 0; workspace.kernel.beginPhase(solver); phases++) {
      const end = phases < MOST_PHASES ? this.runPhase() : SMALL_PIVOT;
      workspace.kernel.endPhase(solver);
      if (end !== PHASE_DONE) return end;
    }
    return PHASE_DONE;
  }

  private runPhase(): number {
    const { monitor } = this;
    const { solver, workspace } = this.algebra;
    const { kernel } = workspace;
    const cells = kernel.rowCount(solver) * kernel.columnCount(solver);
    const batch = Math.min(BATCH.steps, Math.ceil(BATCH.cells / cells));
    const giveUpAt = monitor.iterations + 10 * this.state.value.length + 100;
    for (;;) {
      const allowed = monitor.iterationsAllowed(batch);
      const end = kernel.iterate(solver, allowed);
      monitor.iterations += kernel.stepsTaken(solver);
      if (end !== PAUSED || allowed === 0 || monitor.iterations > giveUpAt) return end;
    }
  }
}
