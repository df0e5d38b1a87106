/**
 * An engine that lasts from one scenario to the next, with the scaled LP, the factors and the solution.
 *
 * The nearer a start's numbers are to the scenario's, the fewer steps it takes. Scenarios that vary a few numbers step
 * by step are nearest to the one before, and scenarios that each change other numbers are nearest to the base model.
 * So the engine saves the optimum of the base model, and starts each run from the nearer of the two.
 */
import type { Model } from '../model/model.js';
import type { Basis } from '../model/result.js';
import type { SimplexRun } from './certify/refinement.js';
import { createKeptEngine } from './engines.js';
import { BasisState } from './lp/basis-state.js';
import { loadNumbers, type ScaledLp, scaleModel } from './lp/scaled-lp.js';
import type { SolveSettings } from './progress/settings.js';
import type { ReusableEngine, Stop } from './progress/stop.js';

export interface Scenario {
  readonly model: Model;
  /** The variables whose costs or bounds may differ from the base model's. One may be listed twice. */
  readonly changed: readonly number[];
}

/** A basis at which a solve of this scenario ended. */
export interface Start {
  readonly scenario: Scenario;
  readonly basis: Basis;
  readonly isOptimal: boolean;
}

interface Saved {
  readonly scenario: Scenario;
  readonly isOptimal: boolean;
  /** Brings back the basis, and the scenario's numbers in the engine. */
  readonly restore: () => void;
}

export class KeptEngine {
  private readonly base: Scenario;
  private readonly state: BasisState<ScaledLp>;
  private readonly engine: ReusableEngine;
  /** The scenario whose numbers the LP has. */
  private loaded: Scenario;
  /** The scenario for which the engine's present basis is optimal, if there is one. */
  private present: Scenario | undefined;
  /** The base model's optimum, or else the first optimum, or else the start. */
  private saved: Saved;
  private hasTriedBase = false;

  /** Must be made within `lasting`. */
  constructor(base: Model, settings: SolveSettings, start: Start) {
    const state = new BasisState(scaleModel(base), start.basis);
    this.base = { model: base, changed: [] };
    this.state = state;
    this.loaded = start.scenario;
    loadNumbers(state.lp, start.scenario.model, start.scenario.changed);
    this.engine = createKeptEngine(state, settings);
    const isOptimal = start.isOptimal && start.scenario.model.matrix === base.matrix;
    this.present = isOptimal ? start.scenario : undefined;
    this.saved = { scenario: start.scenario, isOptimal, restore: this.engine.save() };
  }

  /** Its model must have the matrix of the base model. The steps to the base's optimum count towards its limits. */
  run(scenario: Scenario): SimplexRun<ScaledLp> {
    if (!this.hasTriedBase && this.distance(scenario, this.base) < this.distance(scenario, this.present)) {
      this.hasTriedBase = true;
      this.runFromNearer(this.base);
    }
    return { state: this.state, algebra: this.engine.algebra, stop: this.runFromNearer(scenario) };
  }

  private runFromNearer(scenario: Scenario): Stop {
    const { saved, present } = this;
    const restores =
      !present || (saved.isOptimal && this.distance(scenario, saved.scenario) < this.distance(scenario, present));
    if (restores) saved.restore();
    const former = restores ? saved.scenario : this.loaded;
    loadNumbers(this.state.lp, scenario.model, this.loaded.changed.concat(scenario.changed));
    this.loaded = scenario;
    const stop = this.engine.run(former.changed.concat(scenario.changed));
    this.present = stop.kind === 'optimal' ? scenario : undefined;
    if (this.present && (scenario === this.base || !saved.isOptimal)) {
      this.saved = { scenario, isOptimal: true, restore: this.engine.save() };
    }
    return stop;
  }

  /** The sum of the relative differences between two scenarios' costs and bounds. */
  private distance(a: Scenario, b: Scenario | undefined): number {
    if (!b) return Infinity;
    let sum = 0;
    for (const k of a.changed) sum += differenceAt(a.model, b.model, k);
    for (const k of b.changed)
      if (differenceAt(a.model, this.base.model, k) === 0) sum += differenceAt(a.model, b.model, k);
    return sum;
  }
}

function differenceAt(a: Model, b: Model, k: number): number {
  const i = k - a.cost.length;
  if (i >= 0) return difference(a.rowLower[i], b.rowLower[i]) + difference(a.rowUpper[i], b.rowUpper[i]);
  const ofBounds = difference(a.columnLower[k], b.columnLower[k]) + difference(a.columnUpper[k], b.columnUpper[k]);
  return ofBounds + difference(a.cost[k], b.cost[k]);
}

/** With an infinite bound the quotient is NaN, and counts as the largest that it can otherwise be. */
function difference(a: number, b: number): number {
  return a === b ? 0 : Math.abs(a - b) / (Math.abs(a) + Math.abs(b)) || 1;
}
