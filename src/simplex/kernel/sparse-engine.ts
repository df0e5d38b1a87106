/**
 * The sparse revised simplex. It chooses between the kernel's two methods by what has changed: the dual simplex meets
 * new bounds under the former costs, for which the basis is dual feasible, and then the primal simplex meets new costs.
 * A cold solve is the case where all has changed. The dual simplex then starts on perturbed costs, with its phase 1.
 */
import type { Basis } from '../../model/result.js';
import { COUNTERS, DUAL_PHASE_ONE, DUAL_PHASE_TWO, workIn } from '../lp/counters.js';
import type { Lp } from '../lp/lp.js';
import { basisOf, type SavePoint, type SimplexEngine, type SimplexRun, type Stop } from '../lp/run.js';
import { WORTH_PHASE_ONE } from '../lp/tolerances.js';
import type { Monitor } from '../progress/monitor.js';
import type { BasisState, SavedState } from './basis-state.js';
import type { DualSimplex } from './dual/dual-simplex.js';
import { INFEASIBLE, NO_STEP_ALLOWED, OPTIMAL, OUTSIDE_BOUNDS, STALLED, STEPS_TAKEN, UNBOUNDED } from './ends.js';
import { FactoredLp, type Factoring } from './factored-lp.js';
import type { PrimalSimplex } from './primal/primal-simplex.js';
import { SavePoints } from './save-points.js';

/** The kernel takes this many iterations between two looks at the clock and at the work done. */
const BATCH = 8;
/** Of primal steps and then dual ones. A second is rare, and more mean that the two undo each other. */
const MOST_ROUNDS = 3;
/** The share of the columns whose new costs make the dual simplex worth considering. */
const MANY_COSTS = 0.05;
/** It is taken if less than this share of the variables that would gain have no other bound. */
const FEW_OPEN = 0.1;
/** With more to mend than this, the dual simplex wins back the cost of steepest edge and of perturbing all costs. */
const SHORT_RUN = 200;
/** A trial's first steps cost the most, so its end is foretold only after so many, or after this share of its work. */
const EARLIEST_FORECAST = { steps: 128, share: 0.1 };

/** A warm start that is given up if it would take more than `mostWork`. */
interface Trial {
  readonly mostWork: number;
  readonly firstWork: number;
  readonly firstIteration: number;
  /** For the primal simplex: about one for each variable that would gain, until the whole basis has been replaced. */
  fewestSteps: number;
}

export class SparseEngine<Form extends Lp = Lp> implements SimplexEngine<Form> {
  readonly state: FactoredLp<Form>;
  private readonly inKernel: BasisState;
  private readonly monitor: Monitor;
  private readonly isWarm: boolean;
  private readonly makesSavePoints: boolean;
  private readonly counts: Float64Array;
  /** Each method is made when it is first needed, which for a postsolved basis is usually never. */
  private madeDual: DualSimplex | undefined;
  private madePrimal: PrimalSimplex | undefined;
  private saved: SavedState | undefined;
  /** Set while the dual simplex of a cold solve is the last method that ran. */
  private savePoints: SavePoints | undefined;
  private nextSavePoint = Infinity;
  private trial: Trial | undefined;

  constructor(lp: Form, monitor: Monitor, factoring: Factoring = {}, makesSavePoints = false) {
    this.state = new FactoredLp(lp, factoring);
    this.inKernel = this.state.inKernel;
    this.monitor = monitor;
    this.isWarm = factoring.basis !== undefined;
    this.makesSavePoints = makesSavePoints;
    this.counts = this.state.space.floats(this.state.basis.counts, COUNTERS);
  }

  solve(): SimplexRun<Form> {
    return this.ended(this.isWarm ? this.solveWarm() : this.solveCold());
  }

  /** As `solve` from a given basis. Undefined if that would take more than so much work. */
  solveWithin(mostWork: number): SimplexRun<Form> | undefined {
    return this.within(mostWork, () => this.solveWarm());
  }

  /** By the primal simplex alone, as a textbook does. */
  solveByPrimal(): SimplexRun<Form> {
    this.inKernel.solve();
    return this.ended(this.runPrimal(0, false));
  }

  resume(methodState?: Float64Array): SimplexRun<Form> {
    return methodState ? this.ended(this.solveCold(methodState)) : this.solveByPrimal();
  }

  /** The primal simplex needs only its basis. */
  savePoint(): SavePoint {
    return this.savePoints?.latest ?? this.savePoints?.present() ?? { basis: basisOf(this.state) };
  }

  load(basis: Basis): void {
    this.state.factor(basis);
    this.inKernel.solve();
  }

  takeColumns(columns: readonly number[]): void {
    for (const j of columns) this.state.basis.takeColumn(j);
    this.load(basisOf(this.state));
  }

  reoptimize(mostWork: number): SimplexRun<Form> | undefined {
    return this.within(mostWork, () => {
      this.inKernel.takeBounds();
      return this.finish();
    });
  }

  save(): () => void {
    this.saved ??= new this.state.space.kernel.SavedState(this.inKernel);
    this.saved.save();
    return () => this.saved?.restore();
  }

  private get dual(): DualSimplex {
    this.madeDual ??= new this.state.space.kernel.DualSimplex(this.inKernel);
    return this.madeDual;
  }

  private get primal(): PrimalSimplex {
    this.madePrimal ??= new this.state.space.kernel.PrimalSimplex(this.inKernel);
    return this.madePrimal;
  }

  private within(mostWork: number, search: () => number): SimplexRun<Form> | undefined {
    this.trial = { mostWork, firstWork: this.work(), firstIteration: this.monitor.iterations, fewestSteps: 0 };
    const end = search();
    this.trial = undefined;
    const run = this.ended(end);
    return end === STEPS_TAKEN ? undefined : run;
  }

  private solveWarm(): number {
    this.inKernel.solve();
    // A given basis that is feasible is probably near the optimum, and perturbed costs would lead away from it.
    return this.inKernel.countViolations() === 0 ? this.finish() : this.solveCold();
  }

  /**
   * From a state that holds its basis's solution. The primal simplex may reach an optimum that lies slightly outside its
   * bounds, and the dual mends that in a few steps, where the primal's phase 1 would leave it and might long wander.
   */
  private finish(): number {
    const { inKernel: state, trial } = this;
    for (let round = 0, flips = false; ; round++) {
      if (flips || state.countViolations() > 0) {
        this.dual.resume();
        const end = this.runDual(2);
        if (end === STALLED) state.solve();
        else if (end !== OPTIMAL) return end;
      }
      flips = false;
      const newCosts = state.takeCosts(state.lp.cost);
      if (state.isOptimal()) return OPTIMAL;
      if (round < MOST_ROUNDS && state.countViolations() > 0) continue;
      if (round === 0 && trial) {
        const gaining = state.countGaining(false);
        // Moving the variables that would gain to their other bounds makes the basis dual feasible without a step.
        flips = newCosts > MANY_COSTS * this.state.lp.n && state.countGaining(true) < FEW_OPEN * gaining;
        if (flips && gaining > SHORT_RUN) return this.solveCold();
        if (flips) continue;
        trial.fewestSteps = Math.min(gaining, this.state.lp.m);
      }
      const end = this.runPrimal(round, round < MOST_ROUNDS);
      if (end !== OUTSIDE_BOUNDS) return end;
    }
  }

  private solveCold(methodState?: Float64Array): number {
    const { dual, inKernel: state } = this;
    dual.perturb();
    const savePoints = this.makesSavePoints ? new SavePoints(this.state, dual) : undefined;
    if (methodState) savePoints?.read(methodState);
    let end = STEPS_TAKEN;
    for (let isResumed = methodState !== undefined; ; isResumed = true) {
      if (isResumed) dual.forgetHistory();
      if (savePoints) this.nextSavePoint = this.work() + savePoints.period;
      end = this.runDualPhases();
      if (end !== STEPS_TAKEN || !savePoints) break;
      savePoints.latest = savePoints.present();
      state.factor();
    }
    this.nextSavePoint = Infinity;
    if (end === OPTIMAL || end === STALLED) {
      state.solve();
      return end === OPTIMAL ? this.finish() : this.runPrimal(0, false);
    }
    this.savePoints = savePoints;
    // Postsolve chooses statuses by these.
    dual.costs.recompute();
    this.state.reduced.set(this.state.space.floats(dual.costs.reduced, this.state.reduced.length));
    return end;
  }

  /**
   * Phase 1 takes the same iterations as phase 2 with every variable boxed around zero, which minimises the dual
   * infeasibility (Fourer's auxiliary problem). Any that remains is removed by shifting costs.
   */
  private runDualPhases(): number {
    const { dual, inKernel: state } = this;
    const { costs } = dual;
    costs.recompute();
    if (costs.largestInfeasibility() > WORTH_PHASE_ONE) {
      state.boxAroundZero();
      dual.beginPhase();
      const end = this.runDual(1);
      state.restoreBounds();
      if (end === NO_STEP_ALLOWED || end === STEPS_TAKEN) return end;
      costs.recompute();
    }
    dual.beginPhase();
    return this.runDual(2);
  }

  private runDual(phase: 1 | 2): number {
    const { dual, monitor } = this;
    const before = monitor.iterations;
    const end = this.iterate(dual, () => phase);
    this.counts[phase === 1 ? DUAL_PHASE_ONE : DUAL_PHASE_TWO] += monitor.iterations - before;
    dual.publish();
    if (end === INFEASIBLE) dual.priceViolation();
    return end;
  }

  private runPrimal(round: number, handsBack: boolean): number {
    const { primal } = this;
    primal.begin(round, handsBack);
    const end = this.iterate(primal, () => (primal.phase === 1 ? 1 : 2));
    primal.releaseColumns();
    return end;
  }

  private iterate(method: DualSimplex | PrimalSimplex, phase: () => 1 | 2): number {
    const { monitor } = this;
    for (;;) {
      const { recordsSteps } = monitor;
      const end = method.iterate(monitor.iterationsAllowed(recordsSteps ? 1 : BATCH));
      const { steps } = method;
      monitor.iterations += steps;
      if (recordsSteps && steps > 0) monitor.record(this.state, phase(), method.entering, method.leaving);
      if (end !== STEPS_TAKEN) return end;
      // A batch that a limit cut short ends where an unbroken run would not pause.
      if (steps === BATCH && this.shouldPause()) return end;
    }
  }

  /** Whether it is time for a save point, or to give up a trial. The method then ends with STEPS_TAKEN. */
  private shouldPause(): boolean {
    const { trial } = this;
    if (!trial) return this.nextSavePoint < Infinity && this.work() > this.nextSavePoint;
    const spent = this.work() - trial.firstWork;
    const steps = this.monitor.iterations - trial.firstIteration;
    const forecast = spent * Math.max(1, trial.fewestSteps / steps);
    const mayForetell = steps >= EARLIEST_FORECAST.steps || spent > EARLIEST_FORECAST.share * trial.mostWork;
    return mayForetell && forecast > trial.mostWork;
  }

  private work(): number {
    this.state.basis.countSolves();
    return workIn(this.counts);
  }

  private ended(end: number): SimplexRun<Form> {
    this.state.basis.countSolves();
    this.monitor.takeCounts(this.counts);
    return { state: this.state, stop: this.stopFor(end) };
  }

  private stopFor(end: number): Stop {
    const { space, status } = this.state;
    if (end === INFEASIBLE) return { kind: 'infeasible', violated: space.floats(this.inKernel.cost, status.length) };
    if (end !== UNBOUNDED) return { kind: end === OPTIMAL ? 'optimal' : end === NO_STEP_ALLOWED ? 'limit' : 'stalled' };
    const { entering } = this.primal;
    const edge = space.floats(this.primal.edge, status.length);
    return { kind: 'unbounded', entering, direction: edge[entering], edge };
  }
}
