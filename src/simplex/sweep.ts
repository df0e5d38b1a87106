import { type Change, changedModel } from '../model/change.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { type CleanUps, lasting, withArena } from '../runtime/arena.js';
import { checkerFor } from '../verify/verify.js';
import { type Attempt, certify } from './certify/certify.js';
import { crossedVariables, isCrossed } from './certify/crossed-bounds.js';
import { chooseKeptEngine } from './engines.js';
import { KeptEngine, type Scenario, type Start } from './kept-engine.js';
import { KnownProofs } from './known-proofs.js';
import type { SolveSettings } from './progress/settings.js';
import { viewOf } from './search.js';
import { conclude, settingsFor, solve, solvePrimal } from './solve.js';
import { validateOptions, validModel } from './validate.js';

/** Solves one model under one set of changes after another. Each set changes the model as it was given. */
export class Sweep {
  private readonly base: Model;
  private readonly crossedInBase: readonly number[];
  private readonly options: SolveOptions;
  private readonly settings: SolveSettings;
  /** The last optimum, or until there is one, where the last search for one ended. */
  private latest: Start | undefined;
  private kept: KeptEngine | undefined;
  private readonly proofs = new KnownProofs();
  private readonly cleanUps: CleanUps = [];

  /** The limits among the options apply to each scenario. */
  constructor(given: Model, options: SolveOptions = {}) {
    const base = validModel(given);
    validateOptions(base, options);
    this.base = base;
    this.options = { ...options };
    const engine = options.engine ?? chooseKeptEngine(base);
    const check = lasting(() => checkerFor(base), this.cleanUps);
    this.settings = { ...settingsFor(base, { ...options, engine }), check };
    this.crossedInBase = crossedVariables(base, 0);
  }

  /** Each value must suit its target: see `expectedInstead`. `timeLimit` replaces that of the options. */
  solve(changes: readonly Change[], timeLimit = this.options.timeLimit): { model: Model; result: Result } {
    const model = changedModel(this.base, changes);
    const scenario = { model, changed: variablesIn(changes, model.cost.length) };
    const { options } = this;
    const result = this.solveScenario(scenario, timeLimit === options.timeLimit ? options : { ...options, timeLimit });
    const isOptimal = result.status === 'optimal';
    const hasSearched = (result.status === 'infeasible' || result.status === 'unbounded') && result.iterations > 0;
    if (model.sense === this.base.sense && (isOptimal || (hasSearched && !this.latest?.isOptimal))) {
      const basis = this.latest?.basis ?? new Uint8Array(result.basis.length);
      basis.set(result.basis);
      this.latest = { scenario, basis, isOptimal };
    }
    return { model, result };
  }

  /** Leaves its memory to the next sweep, which then starts sooner. Nothing may be solved afterwards. */
  close(): void {
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
  }

  private solveScenario(scenario: Scenario, options: SolveOptions): Result {
    const { base, settings, latest } = this;
    const { model } = scenario;
    // The first basis is found fastest with presolve. The kept engine knows only the matrix of the model as given, and
    // not its dual, and it may take steps on another scenario's numbers, which a trace could not show.
    if (
      !latest ||
      model.matrix !== base.matrix ||
      model.sense !== base.sense ||
      options.route === 'dual' ||
      options.trace
    ) {
      return solve(model, { ...options, basis: latest?.basis ?? options.basis });
    }
    settings.monitor.restart(options);
    settings.searches.stopped = undefined;
    this.kept ??= lasting(() => new KeptEngine(base, settings, latest), this.cleanUps);
    const { kept } = this;
    return withArena(() => {
      const first = this.proofs.tryOn(model, settings) ?? this.search(scenario, kept);
      return conclude(model, options, settings, first);
    });
  }

  private search(scenario: Scenario, kept: KeptEngine): Attempt {
    const { model } = scenario;
    const tolerance = 10 ** -this.settings.precision;
    const crosses = (k: number): boolean => isCrossed(model, k, tolerance);
    const needsNoSearch = scenario.changed.some(crosses) || this.crossedInBase.some(crosses);
    const continued = needsNoSearch ? undefined : certify(viewOf(kept.run(scenario)), this.settings);
    // An earlier basis only saves time, so a scenario gets every verdict that `solve` would give it.
    const attempt = continued && continued.outcome.status !== 'failed' ? continued : solvePrimal(model, this.settings);
    this.proofs.add(model, attempt);
    return attempt;
  }
}

/** The core's number for each column or row whose cost or bounds are changed. The rows come after the n columns. */
function variablesIn(changes: readonly Change[], n: number): number[] {
  const variables: number[] = [];
  for (const { target } of changes) {
    if (!('index' in target)) continue;
    const isRow = target.kind === 'rowLower' || target.kind === 'rowUpper' || target.kind === 'equation';
    variables.push(isRow ? n + target.index : target.index);
  }
  return variables;
}
