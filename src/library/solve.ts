import { searched, settledByRelaxation } from '../integer/solve-integer.js';
import { InputError } from '../model/input-error.js';
import { type IntegerResult, integerColumns } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { validModel } from '../model/valid-model.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { solve as solveLinear } from '../simplex/solve.js';

export interface LinearOptions extends Omit<SolveOptions, 'gap'> {
  /** Let integer variables take fractional values. Default: refuse a model that has any. */
  readonly relax?: boolean;
}

export interface IntegerOptions extends Pick<SolveOptions, 'precision' | 'engine' | 'timeLimit' | 'gap'> {
  /** Stops the search, which then gives its best plan as `limit-reached`. */
  readonly signal?: AbortSignal;
}

/**
 * Solves a linear program. Every verdict in the result has passed the independent check against the model as given.
 * Throws an InputError for integer variables, and a TypeError or RangeError for a malformed model or option.
 */
export function solve(model: Model, options: LinearOptions = {}): Result {
  return solveLinear(linearModel(model, options), options);
}

/** @throws InputError if the model has integer variables, and the options do not relax them. */
export function linearModel(model: Model, options: LinearOptions): Model {
  if (!model?.integer) return model;
  const { integer: _, ...relaxation } = model;
  const [first] = integerColumns(model);
  if (first === undefined || options?.relax) return relaxation;
  throw new InputError(
    'integer-variables',
    `The variable ${model.columnNames[first]} must be a whole number. Call solveInteger, or pass { relax: true } to ` +
      'allow fractional values.',
  );
}

/** Settles when the calls so far have ended. */
let lastCall: Promise<unknown> = Promise.resolve();

/**
 * Solves a model with integer variables, or without. HiGHS searches in another thread, and every plan in the result has
 * passed the independent check. Calls take turns, and the time limit of each begins with its turn.
 */
export async function solveInteger(given: Model, options: IntegerOptions = {}): Promise<IntegerResult> {
  const model = validModel(given);
  checkIntegerArguments(model, options);
  const before = lastCall;
  const call = turnOrAbort(before, options.signal).then(() => solveNow(model, options));
  lastCall = Promise.allSettled([before, call]).then(() => {});
  return call;
}

function checkIntegerArguments({ integer, cost }: Model, options: IntegerOptions): void {
  if (typeof options !== 'object' || options === null) throw wrongArgument('options', 'an object', options);
  if (integer && !(integer.length === cost.length && integer.every((flag) => flag === 0 || flag === 1))) {
    throw wrongArgument('model.integer', 'a 0 or 1 for each variable', integer);
  }
  const { gap = 0, signal } = options;
  if (!(Number.isFinite(gap) && gap >= 0)) throw wrongArgument('gap', 'a number, 0 or more', gap);
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw wrongArgument('signal', 'an AbortSignal', signal);
  if ('exact' in options && options.exact) {
    throw new InputError(
      'exact-integer',
      'The option exact is for linear models: HiGHS searches with rounded numbers.',
    );
  }
}

function turnOrAbort(before: Promise<unknown>, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const begin = (): void => {
      signal?.removeEventListener('abort', begin);
      resolve();
    };
    signal?.addEventListener('abort', begin);
    if (signal?.aborted) begin();
    else before.then(begin);
  });
}

async function solveNow(model: Model, options: IntegerOptions): Promise<IntegerResult> {
  const started = performance.now();
  const relaxed = solveLinear(model, options);
  const relaxationSeconds = (performance.now() - started) / 1e3;
  const rest = {
    ...options,
    relaxationSeconds,
    timeLimit: Math.max(0, (options.timeLimit ?? Infinity) - relaxationSeconds),
  };
  return settledByRelaxation(model, relaxed, rest) ?? searched(model, relaxed, rest);
}
