import type { Change } from '../model/change.js';
import type { Model } from '../model/model.js';
import type { Basis, Result } from '../model/result.js';
import { changesLimits, type Scenario, scenarioOf } from '../model/scenario.js';
import type { SolveOptions } from '../model/solve-options.js';
import { validModel } from '../model/valid-model.js';
import { type CleanUps, lasting, withArena } from '../runtime/arena.js';
import { checkerFor } from '../verify/verify.js';
import { type Attempt, certify } from './certify/certify.js';
import { crossedVariables, isCrossed } from './certify/crossed-bounds.js';
import { chooseKeptEngine } from './engines.js';
import { KeptEngine, type Start } from './kept-engine.js';
import { KnownProofs } from './known-proofs.js';
import { fitsColumn } from './lp/scaled-lp.js';
import type { SolveSettings } from './progress/settings.js';
import { conclude, settingsFor, solve, solvePrimal, withinMemory } from './solve.js';
import { validateOptions } from './validate.js';
import { WarmBudget } from './warm-budget.js';

/** Solves one model under one set of changes after another. Each set changes the model as it was given. */
export class Sweep {
  private readonly base: Model;
  private readonly crossedInBase: readonly number[];
  private readonly options: SolveOptions;
  private readonly settings: SolveSettings;
  /** The last optimum, or until there is one, where the last search for one ended. */
  private latest: Start | undefined;
  private kept: KeptEngine | undefined;
  /** Whether the latest optimum was found by a cold solve, and the kept engine has yet to take it. */
  private isKeptBehind = false;
  private readonly budget: WarmBudget;
  /** The start of a scenario that the kept engine cannot take. */
  private lastBasis: Basis | undefined;
  private readonly proofs = new KnownProofs();
  private readonly cleanUps: CleanUps = [];

  /** The limits among the options apply to each scenario. */
  constructor(given: Model, options: SolveOptions = {}) {
    const base = validModel(given);
    validateOptions(base, options);
    this.base = base;
    this.options = { ...options };
    const engine = options.engine ?? chooseKeptEngine(base);
    let checker: SolveSettings['check'] | undefined;
    // It is made at the first check, where a lack of memory becomes that scenario's result.
    const check: SolveSettings['check'] = (model, verdict, precision) => {
      checker ??= lasting(() => checkerFor(base), this.cleanUps);
      return checker(model, verdict, precision);
    };
    this.settings = { ...settingsFor(base, { ...options, engine }), check };
    this.budget = new WarmBudget(base);
    this.lastBasis = options.basis;
    this.crossedInBase = crossedVariables(base, 0);
  }

  /** Each value must suit its target: see `expectedInstead`. `timeLimit` replaces that of the options. */
  solve(changes: readonly Change[], timeLimit = this.options.timeLimit): { model: Model; result: Result } {
    const scenario = scenarioOf(this.base, changes);
    const { model, columns } = scenario;
    const options = timeLimit === this.options.timeLimit ? this.options : { ...this.options, timeLimit };
    // The kept engine does not know the model's dual, and may take steps on another scenario's numbers, which a trace
    // could not show.
    const suitsKept =
      options.route !== 'dual' && !options.trace && columns.every((j) => fitsColumn(this.base.matrix, model.matrix, j));
    const result = suitsKept
      ? this.solveScenario(scenario, options)
      : solve(model, { ...options, basis: this.lastBasis });
    // A kernel that ran out of memory may have stopped in the middle of a step.
    if (result.status === 'failed') this.kept = undefined;
    const isOptimal = result.status === 'optimal';
    const hasSearched = (result.status === 'infeasible' || result.status === 'unbounded') && result.iterations > 0;
    if (isOptimal || (hasSearched && !this.latest?.isOptimal)) {
      // The result goes to the caller, who may write to it.
      const basis = (suitsKept && this.latest?.basis) || new Uint8Array(result.basis.length);
      basis.set(result.basis);
      this.lastBasis = basis;
      if (suitsKept) this.latest = { scenario, basis, isOptimal };
    }
    return { model, result };
  }

  /** Leaves its memory to the next sweep, which then starts sooner. Nothing may be solved afterwards. */
  close(): void {
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private solveScenario(scenario: Scenario, options: SolveOptions): Result {
    const { settings } = this;
    const { model } = scenario;
    settings.monitor.restart(options);
    settings.checkpoints.stopped = undefined;
    return withArena(() =>
      withinMemory(model, settings, () =>
        conclude(model, options, settings, this.proofs.tryOn(model, settings) ?? this.search(scenario)),
      ),
    );
  }

  private search(scenario: Scenario): Attempt {
    const { model } = scenario;
    const tolerance = 10 ** -this.settings.precision;
    const crosses = (k: number): boolean => isCrossed(model, k, tolerance);
    const needsNoSearch =
      (changesLimits(scenario) && scenario.changed.some(crosses)) || this.crossedInBase.some(crosses);
    const attempt = (needsNoSearch ? undefined : this.goOn(scenario)) ?? this.solveCold(model);
    this.proofs.add(model, attempt);
    return attempt;
  }

  private goOn(scenario: Scenario): Attempt | undefined {
    const { base, settings, latest } = this;
    if (!latest) return undefined;
    if (this.kept && this.isKeptBehind) this.kept.adopt(latest.scenario, latest.basis);
    this.kept ??= lasting(() => new KeptEngine(base, settings, latest), this.cleanUps);
    this.isKeptBehind = false;
    const run = this.kept.run(scenario, this.budget.mostWork);
    this.budget.afterWarm(run !== undefined);
    return run && certify(run, settings);
  }

  private solveCold(model: Model): Attempt {
    const { monitor } = this.settings;
    const before = monitor.work;
    const start = this.latest ? undefined : this.lastBasis;
    const attempt = solvePrimal(model, this.settings, start);
    if (!start && monitor.work > before) this.budget.afterCold(monitor.work - before);
    this.isKeptBehind = attempt.outcome.status === 'optimal';
    return attempt;
  }
}
