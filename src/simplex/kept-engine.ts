/**
 * An engine that lasts from one scenario to the next, with the scaled LP, the factors and the solution.
 *
 * The nearer a start's numbers are to the scenario's, the fewer steps it takes. Scenarios that vary a few numbers step
 * by step are nearest to the one before, and scenarios that each change other numbers are nearest to the base model.
 * So the engine saves the optimum of the base model, and starts each run from the nearer of the two.
 */
import type { Model } from '../model/model.js';
import type { Basis } from '../model/result.js';
import { MeanExponent, powerOfTwo } from './kernel/scaling/exponents.js';
import { scaleModel } from './kernel/scaling/scale-model.js';
import { SparseEngine } from './kernel/sparse-engine.js';
import { SPARSE_KERNEL } from './kernel/workspace.js';
import { basisOf, type SimplexEngine, type SimplexRun } from './lp/run.js';
import { loadColumn, loadNumbers, loadObjective, type ScaledLp, type Scenario } from './lp/scaled-lp.js';
import type { SolveSettings } from './progress/settings.js';
import { runSimplex, workspaceFor } from './search.js';
import { DenseEngine } from './tableau/dense-engine.js';

/** A basis at which a solve of this scenario ended. */
export interface Start {
  readonly scenario: Scenario;
  readonly basis: Basis;
  readonly isOptimal: boolean;
}

interface Saved {
  readonly scenario: Scenario;
  readonly isOptimal: boolean;
  /** Brings back the basis and its solution for that scenario. */
  readonly restore: () => void;
}

/** A distance only chooses between two starts, so a sample of a long list of changes is enough. */
const MOST_SAMPLES = 64;

export class KeptEngine {
  private readonly base: Scenario;
  private readonly settings: SolveSettings;
  private readonly lp: ScaledLp;
  private readonly baseObjectiveUnit: number;
  private readonly engine: SimplexEngine<ScaledLp>;
  /** The scenario for which the engine's present basis is optimal, if there is one. */
  private present: Scenario | undefined;
  /** The base model's optimum, or else the first optimum, or else the start. */
  private saved: Saved;
  private hasTriedBase = false;

  /** Must be made within `lasting`. */
  constructor(base: Model, settings: SolveSettings, start: Start) {
    const { engine, monitor } = settings;
    const space = engine === 'sparse' ? workspaceFor(base) : SPARSE_KERNEL.inJavaScript;
    const lp = scaleModel(base, space);
    const { basis, scenario, isOptimal } = start;
    this.base = { base, model: base, changed: new Int32Array(0), columns: [], hasOwnObjective: false };
    this.lp = lp;
    this.settings = settings;
    this.baseObjectiveUnit = lp.objectiveUnit;
    this.loadLp(scenario);
    this.engine = engine === 'sparse' ? new SparseEngine(lp, monitor, { space }) : new DenseEngine(lp, monitor);
    this.engine.load(basis);
    this.present = isOptimal ? scenario : undefined;
    this.saved = { scenario, isOptimal, restore: this.engine.save() };
  }

  /** Takes an optimum that was found in another way. */
  adopt(scenario: Scenario, basis: Basis): void {
    const columns = this.loadLp(scenario);
    if (columns.length > 0) this.engine.takeColumns(columns);
    this.engine.load(basis);
    this.present = scenario;
  }

  /** Undefined where it gave up after so much work. The steps to the base's optimum count towards the scenario's limits. */
  run(scenario: Scenario, mostWork: number): SimplexRun<ScaledLp> | undefined {
    // The base's optimum costs about as much as a scenario, so it is found only once a scenario is nearer to it.
    if (!this.hasTriedBase && this.distance(scenario, this.base) < this.distance(scenario, this.present)) {
      this.hasTriedBase = true;
      if (!this.runFromNearer(this.base, mostWork)) {
        this.adopt(this.base, basisOf(runSimplex(this.base.model, this.settings).state));
        this.runFromNearer(this.base, Infinity);
      }
    }
    return this.runFromNearer(scenario, mostWork);
  }

  private runFromNearer(scenario: Scenario, mostWork: number): SimplexRun<ScaledLp> | undefined {
    const { saved, present, engine } = this;
    const restores =
      !present || (saved.isOptimal && this.distance(scenario, saved.scenario) < this.distance(scenario, present));
    const columns = this.loadLp(scenario);
    if (restores) saved.restore();
    if (columns.length > 0 || (restores && saved.scenario.columns.length > 0)) engine.takeColumns(columns);
    const run = engine.reoptimize(mostWork);
    this.present = run?.stop.kind === 'optimal' ? scenario : undefined;
    if (this.present && (scenario === this.base || !saved.isOptimal)) {
      this.saved = { scenario, isOptimal: true, restore: engine.save() };
    }
    return run;
  }

  /** Returns the columns whose entries it wrote. */
  private loadLp(scenario: Scenario): number[] {
    const { lp } = this;
    const loaded = lp.scenario ?? this.base;
    const { model } = scenario;
    loadNumbers(lp, model, loaded.changed);
    loadNumbers(lp, model, scenario.changed);
    const objectiveUnit = scenario.hasOwnObjective ? unitOfObjective(lp) : this.baseObjectiveUnit;
    if (objectiveUnit !== lp.objectiveUnit) loadObjective(lp, objectiveUnit);
    const columns = loaded.columns.concat(scenario.columns);
    for (const j of columns) loadColumn(lp, j);
    lp.scenario = scenario;
    return columns;
  }

  /** The sum of the relative differences between two scenarios' costs and bounds. A changed column counts as 1. */
  private distance(a: Scenario, b: Scenario | undefined): number {
    if (!b) return Infinity;
    let sum = a.columns.length + b.columns.filter((j) => !a.columns.includes(j)).length;
    const stride = Math.ceil(a.changed.length / MOST_SAMPLES);
    const otherStride = Math.ceil(b.changed.length / MOST_SAMPLES);
    for (let t = 0; t < a.changed.length; t += stride) sum += stride * differenceAt(a.model, b.model, a.changed[t]);
    for (let t = 0; t < b.changed.length; t += otherStride) {
      const k = b.changed[t];
      if (differenceAt(a.model, this.base.model, k) === 0) sum += otherStride * differenceAt(a.model, b.model, k);
    }
    return sum;
  }
}

/** The power of two that brings the costs of the LP's model near 1. */
function unitOfObjective({ n, model, unit }: ScaledLp): number {
  const mean = new MeanExponent();
  for (let j = 0; j < n; j++) if (model.cost[j] !== 0) mean.add(model.cost[j] * unit[j], 0);
  return (model.sense === 'maximize' ? -1 : 1) * powerOfTwo(mean.typical());
}

function differenceAt(a: Model, b: Model, k: number): number {
  const i = k - a.cost.length;
  if (i >= 0) return difference(a.rowLower[i], b.rowLower[i]) + difference(a.rowUpper[i], b.rowUpper[i]);
  const ofBounds = difference(a.columnLower[k], b.columnLower[k]) + difference(a.columnUpper[k], b.columnUpper[k]);
  return ofBounds + difference(a.cost[k], a.sense === b.sense ? b.cost[k] : -b.cost[k]);
}

/** With an infinite bound the quotient is NaN, and counts as the largest that it can otherwise be. */
function difference(a: number, b: number): number {
  return a === b ? 0 : Math.abs(a - b) / (Math.abs(a) + Math.abs(b)) || 1;
}
