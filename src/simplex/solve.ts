/** A solve from top to bottom: validate, scale, presolve, simplex, postsolve, certify. */

import type { Model } from '../model/model.js';
import { AT_LOWER, type Basis, type Result } from '../model/result.js';
import type { ResumePoint } from '../model/resume-point.js';
import type { SolveOptions } from '../model/solve-options.js';
import { validModel } from '../model/valid-model.js';
import { withArena } from '../runtime/arena.js';
import { isOutOfMemory, TOO_LARGE } from '../runtime/kernel.js';
import { checkVerdict } from '../verify/verify.js';
import { type Attempt, verified } from './certify/attempt.js';
import { certify, isFinal } from './certify/certify.js';
import { crossedBounds } from './certify/crossed-bounds.js';
import { solveByDual } from './dualize/dual-route.js';
import { chooseEngine } from './engines.js';
import { solveExactly } from './exact/solve-exactly.js';
import { Checkpointer } from './progress/checkpointer.js';
import { Monitor } from './progress/monitor.js';
import type { SolveSettings } from './progress/settings.js';
import { logicalBasis, runSimplex, tableauAt } from './search.js';
import { validateOptions } from './validate.js';

/**
 * Solves a linear program. Every verdict in the result has passed the independent check against the model as given.
 * Throws a TypeError or RangeError for a malformed model or option, and for nothing else.
 */
export function solve(model: Model, options: SolveOptions = {}): Result {
  return solveWith(model, options, new Checkpointer());
}

/** Like `solve`, for a model that may take several calls: each goes on from the point that the one before returned. */
export function solveInParts(
  model: Model,
  options: Omit<SolveOptions, 'basis'>,
  from: ResumePoint = {},
): { result: Result; reached: ResumePoint } {
  const checkpoints = new Checkpointer(from);
  const result = solveWith(model, { ...options, basis: from.basis }, checkpoints);
  return { result, reached: result.iterations === 0 ? from : { basis: result.basis, search: checkpoints.stopped } };
}

function solveWith(given: Model, options: SolveOptions, checkpoints: Checkpointer): Result {
  return withArena(() => {
    const model = validModel(given);
    validateOptions(model, options);
    const settings = settingsFor(model, options, checkpoints);
    const attempt = options.route === 'dual' ? solveDualized : solvePrimal;
    return withinMemory(model, settings, () =>
      conclude(model, options, settings, attempt(model, settings, options.basis)),
    );
  });
}

/** A model that a kernel has no room for ends as a failure, with the basis of the logicals. */
export function withinMemory(model: Model, { engine, monitor }: SolveSettings, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    const basis = new Uint8Array(model.cost.length + model.rowLower.length).fill(AT_LOWER, 0, model.cost.length);
    const { route, iterations } = monitor;
    return { status: 'failed', objective: null, reason: TOO_LARGE, engine, route, iterations, basis };
  }
}

export function settingsFor(model: Model, options: SolveOptions, checkpoints = new Checkpointer()): SolveSettings {
  const { precision = model.precision, engine = chooseEngine(model) } = options;
  const monitor = new Monitor(options);
  // A trace names the model's own variables, so it needs every step to be taken on the whole model.
  return { engine, precision, check: checkVerdict, monitor, checkpoints, mayReduce: !options.trace };
}

/** From the last attempt at a model to its result. */
export function conclude(model: Model, options: SolveOptions, settings: SolveSettings, attempt: Attempt): Result {
  const { engine, monitor } = settings;
  const { outcome, basis } = options.exact ? solveExactly(model, attempt, monitor) : attempt;
  // The outcome is this solve's own object, and spreading it into another is slow beside a small scenario.
  return Object.assign(
    outcome,
    { engine, route: options.route ?? 'primal', iterations: monitor.iterations, basis },
    options.tableau ? { tableau: tableauAt(model, basis) } : undefined,
    options.trace ? { trace: monitor.trace() } : undefined,
  );
}

export function solvePrimal(model: Model, settings: SolveSettings, start?: Basis): Attempt {
  const crossed = crossedBounds(model, 10 ** -settings.precision);
  return crossed
    ? { outcome: crossed, basis: logicalBasis(model) }
    : certify(runSimplex(model, settings, start), settings);
}

/** Solves the model's dual. If that leaves any doubt, the model itself is solved from the basis that was reached. */
function solveDualized(model: Model, settings: SolveSettings, start?: Basis): Attempt {
  if (crossedBounds(model, 0)) return solvePrimal(model, settings);
  settings.monitor.route = 'dual';
  const { verdict, basis } = solveByDual(model, settings, start);
  settings.monitor.route = 'primal';
  const outcome = verified(model, verdict, settings);
  return isFinal(model, outcome, settings.precision) ? { outcome, basis } : solvePrimal(model, settings, basis);
}
