import type { Model } from '../model/model.js';
import type { Infeasibility, Result } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { findObjection } from '../verify/verify.js';
import { solveByDual } from './dual-route.js';
import { Monitor } from './monitor.js';
import { type Judge, type Outcome, Search } from './search.js';
import { validateModel, validateOptions } from './validate.js';

/**
 * Solves a linear program. Every verdict in the result has passed the independent check against the model as given.
 * Throws a RangeError for a malformed model or option, and for nothing else.
 */
export function solve(model: Model, options: SolveOptions = {}): Result {
  validateModel(model);
  validateOptions(model, options);
  const { precision = model.precision, route = 'primal' } = options;
  const monitor = new Monitor(options);
  const settings = { precision, monitor };
  let { basis } = options;
  let outcome: Outcome | undefined = crossedBounds(model, precision);
  if (!outcome && route === 'dual') {
    monitor.route = 'dual';
    ({ verdict: outcome, basis } = solveByDual(model, settings, basis));
    monitor.route = 'primal';
  }
  let search: Search | undefined;
  if (!outcome || !basis || options.tableau) {
    const judge: Judge = (verdict) => findObjection(model, verdict, precision);
    search = new Search(model, settings, basis);
    outcome ??= search.run(judge);
    if (outcome.status === 'failed' && basis) {
      // The basis handed over may be too ill-conditioned to get away from.
      search = new Search(model, settings);
      outcome = search.run(judge);
    }
    basis = search.basis();
  }
  return {
    ...outcome,
    engine: 'tableau',
    route,
    iterations: monitor.iterations,
    basis,
    ...(options.tableau && { tableau: search?.tableau() }),
    ...(options.trace && { trace: monitor.trace() }),
  };
}

function crossedBounds(model: Model, precision: number): Infeasibility | undefined {
  const tolerance = 10 ** -precision;
  for (const of of ['column', 'row'] as const) {
    const [lower, upper] = of === 'row' ? [model.rowLower, model.rowUpper] : [model.columnLower, model.columnUpper];
    for (let index = 0; index < lower.length; index++) {
      if (lower[index] <= upper[index] || lower[index] - upper[index] < tolerance) continue;
      const verdict: Infeasibility = {
        status: 'infeasible',
        objective: null,
        proof: { kind: 'crossed-bounds', of, index },
      };
      if (!findObjection(model, verdict, precision)) return verdict;
    }
  }
  return undefined;
}
