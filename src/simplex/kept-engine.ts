/**
 * An engine that lasts from one scenario to the next, with the scaled LP, the factors and the solution.
 *
 * The nearer a start's numbers are to the scenario's, the fewer steps it takes. Scenarios that vary a few numbers step
 * by step are nearest to the one before, and scenarios that each change other numbers are nearest to the base model.
 * So the engine saves the optimum of the base model, and starts each run from the nearer of the two.
 */
import type { Model } from '../model/model.js';
import type { Basis } from '../model/result.js';
import { distance, type Scenario, scenarioOf } from '../model/scenario.js';
import { MeanExponent, powerOfTwo } from './kernel/scaling/exponents.js';
import { scaleModel } from './kernel/scaling/scale-model.js';
import { SparseEngine } from './kernel/sparse-engine.js';
import { SPARSE_KERNEL } from './kernel/workspace.js';
import { basisOf, type SimplexEngine, type SimplexRun } from './lp/run.js';
import { loadObjective, loadScenario, type ScaledLp } from './lp/scaled-lp.js';
import type { SolveSettings } from './progress/settings.js';
import { runSimplex, workspaceFor } from './search.js';
import { DenseEngine } from './tableau/dense-engine.js';

/** A basis at which a solve of this scenario ended. */
export interface Start {
  readonly scenario: Scenario;
  readonly basis: Basis;
  readonly isOptimal: boolean;
}

export class KeptEngine {
  private readonly base: Scenario;
  private readonly settings: SolveSettings;
  private readonly lp: ScaledLp;
  private readonly baseObjectiveUnit: number;
  private readonly engine: SimplexEngine<ScaledLp>;
  /** The scenario for which the engine's present basis is optimal, if there is one. */
  private present: Scenario | undefined;
  /** The base model's optimum, or else the first optimum, or else the start. */
  private saved: Omit<Start, 'basis'> & { readonly restore: () => void };
  private hasTriedBase = false;

  /** Must be made within `lasting`. */
  constructor(base: Model, settings: SolveSettings, start: Start) {
    const { engine, monitor } = settings;
    const space = engine === 'sparse' ? workspaceFor(base) : SPARSE_KERNEL.inJavaScript;
    const lp = scaleModel(base, space);
    const { basis, scenario, isOptimal } = start;
    this.base = scenarioOf(base, []);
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
    if (!this.hasTriedBase && this.isNearerThanPresent(this.base, scenario)) {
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
    const restores = !present || (saved.isOptimal && this.isNearerThanPresent(saved.scenario, scenario));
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

  private isNearerThanPresent(start: Scenario, scenario: Scenario): boolean {
    return !this.present || distance(scenario, start) < distance(scenario, this.present);
  }

  /** Returns the columns whose entries it wrote. */
  private loadLp(scenario: Scenario): readonly number[] {
    const { lp } = this;
    const columns = loadScenario(lp, scenario);
    const objectiveUnit = scenario.hasOwnObjective ? unitOfObjective(lp) : this.baseObjectiveUnit;
    if (objectiveUnit !== lp.objectiveUnit) loadObjective(lp, objectiveUnit);
    return columns;
  }
}

/** The power of two that brings the costs of the LP's model near 1. */
function unitOfObjective({ n, model, unit }: ScaledLp): number {
  const mean = new MeanExponent();
  for (let j = 0; j < n; j++) if (model.cost[j] !== 0) mean.add(model.cost[j] * unit[j], 0);
  return (model.sense === 'maximize' ? -1 : 1) * powerOfTwo(mean.typical());
}
