/** A solve from top to bottom: validate, scale, presolve, simplex, postsolve, refine, verify. */
import type { Model } from '../model/model.js';
import { type Basis, DISPLAY_LIMITS, type Engine, type Result, type TableauView } from '../model/result.js';
import type { ResumePoint, Search } from '../model/resume-point.js';
import type { SolveOptions } from '../model/solve-options.js';
import { withArena } from '../runtime/arena.js';
import { keepShapes } from '../runtime/keep-shapes.js';
import { checkVerdict } from '../verify/verify.js';
import { type Attempt, better, certify, isFinal, isStrict, verified } from './certify/certify.js';
import { crossedBounds } from './certify/crossed-bounds.js';
import { withoutFarBounds } from './certify/far-bounds.js';
import type { SimplexRun } from './certify/refinement.js';
import { solveByDual } from './dualize/dual-route.js';
import { chooseEngine, createAlgebra, createEngine } from './engines.js';
import { solveExactly } from './exact/solve-exactly.js';
import { presolve } from './kernel/presolve/presolve.js';
import { BasisState } from './lp/basis-state.js';
import { bytesOf, type Lp, type ScaledLp, scaleModel } from './lp/scaled-lp.js';
import { Monitor } from './progress/monitor.js';
import { SearchKeeper } from './progress/search-keeper.js';
import type { SolveSettings } from './progress/settings.js';
import { viewTableau } from './progress/tableau-view.js';
import { validateOptions, validModel } from './validate.js';

/**
 * Solves a linear program. Every verdict in the result has passed the independent check against the model as given.
 * Throws a TypeError or RangeError for a malformed model or option, and for nothing else.
 */
export function solve(model: Model, options: SolveOptions = {}): Result {
  return solveWith(model, options, new SearchKeeper());
}

/** Like `solve`, for a model that may take several calls: each goes on from the point that the one before returned. */
export function solveInParts(
  model: Model,
  options: Omit<SolveOptions, 'basis'>,
  from: ResumePoint = {},
): { result: Result; reached: ResumePoint } {
  const searches = new SearchKeeper(from);
  const result = solveWith(model, { ...options, basis: from.basis }, searches);
  return { result, reached: result.iterations === 0 ? from : { basis: result.basis, search: searches.stopped } };
}

function solveWith(given: Model, options: SolveOptions, searches: SearchKeeper): Result {
  return withArena(() => {
    const model = validModel(given);
    validateOptions(model, options);
    const settings = settingsFor(model, options, searches);
    const first = (options.route === 'dual' ? solveDualized : solvePrimal)(model, settings, options.basis);
    return conclude(model, options, settings, first);
  });
}

export function settingsFor(model: Model, options: SolveOptions, searches = new SearchKeeper()): SolveSettings {
  const { precision = model.precision, engine = chooseEngine(model) } = options;
  // A trace names the model's own variables, so it needs every step to be taken on the whole model.
  return { engine, precision, check: checkVerdict, monitor: new Monitor(options), searches, mayReduce: !options.trace };
}

/** From the first attempt at a model to its result. */
export function conclude(model: Model, options: SolveOptions, settings: SolveSettings, first: Attempt): Result {
  const { engine, monitor } = settings;
  const attempt = restartIfStuck(model, settings, first);
  const { outcome, basis } = options.exact ? solveExactly(model, attempt, monitor) : attempt;
  // The outcome is this solve's own object, and spreading it into another is slow beside a small scenario.
  return Object.assign(
    outcome,
    { engine, route: options.route ?? 'primal', iterations: monitor.iterations, basis },
    options.tableau ? { tableau: tableauAt(model, engine, basis) } : undefined,
    options.trace ? { trace: monitor.trace() } : undefined,
  );
}

/** One pass through the method up to the final basis, for a model or for its dual. */
function runSimplex(model: Model, settings: SolveSettings, start?: Basis): SimplexRun<ScaledLp> {
  // Scale.
  const lp = scaleModel(model);

  // Presolve, simplex, postsolve. They yield a basis of the whole LP, which is usually optimal already.
  const { engine, mayReduce, searches } = settings;
  const reduces = engine === 'sparse' && mayReduce && (!start || searches.waitsForAnother(lp, engine));
  const reached = reduces ? solveReduced(lp, settings, start) : undefined;
  if (reached && searches.stopped) return stoppedAt(new BasisState(lp, reached), engine);

  // Simplex on the whole LP from that basis.
  return runEngine(lp, settings, searches.take(lp, engine), reached ?? start);
}

/** The run that a limit leaves no room for. */
function stoppedAt(state: BasisState<ScaledLp>, engine: Engine): SimplexRun<ScaledLp> {
  const algebra = createAlgebra(engine, state);
  algebra.refactor();
  return { state, algebra, stop: { kind: 'limit' } };
}

/** Goes on with the search if there is one, and otherwise starts from the basis. */
function runEngine<Form extends Lp>(
  lp: Form,
  settings: SolveSettings,
  search?: Search,
  start?: Basis,
): SimplexRun<Form> {
  const { engine, searches } = settings;
  const state = new BasisState(lp, search?.basis ?? start);
  const simplex = createEngine(state, settings);
  simplex.algebra.refactor();
  keepShapes(engine, bytesOf(lp) + (engine === 'tableau' ? 16 * lp.n * lp.m : 0), simplex);
  const stop = search && simplex.resume ? simplex.resume(search.notes) : simplex.run();
  if (stop.kind === 'limit') searches.keep(lp, engine, stop.savePoint?.() ?? { basis: state.basis() });
  return { state, algebra: simplex.algebra, stop };
}

/** Solves the presolved LP, if there is one, and returns the basis that it leads to. */
function solveReduced(lp: Lp, settings: SolveSettings, start?: Basis): Basis | undefined {
  const presolved = presolve(lp, settings.monitor);
  const search = presolved && settings.searches.take(presolved.lp, settings.engine);
  if (!presolved || (start && !search)) return undefined;
  // This run's verdict proves nothing, and the run on the whole LP finds it out again.
  return presolved.postsolve(runEngine(presolved.lp, settings, search).state);
}

export function solvePrimal(model: Model, settings: SolveSettings, start?: Basis): Attempt {
  const crossed = crossedBounds(model, 10 ** -settings.precision);
  if (crossed) return { outcome: crossed, basis: new BasisState(scaleModel(model)).basis() };
  // Refine and verify.
  const attempt = certify(runSimplex(model, settings, start), settings);
  // Bounds that cross by less than the precision were taken as equal, which the check does not always tolerate.
  const slightlyCrossed = attempt.outcome.status === 'failed' && crossedBounds(model, 0);
  return slightlyCrossed ? { ...attempt, outcome: slightlyCrossed } : attempt;
}

/** Solves the model's dual. If that leaves any doubt, the model itself is solved from the basis that was reached. */
function solveDualized(model: Model, settings: SolveSettings, start?: Basis): Attempt {
  if (crossedBounds(model, 0)) return solvePrimal(model, settings);
  settings.monitor.route = 'dual';
  const { verdict, basis } = solveByDual(model, settings, runSimplex, start);
  settings.monitor.route = 'primal';
  const outcome = verified(model, verdict, settings);
  return isFinal(model, outcome, settings.precision) ? { outcome, basis } : solvePrimal(model, settings, basis);
}

/**
 * Refinement needs a basis that can be factored, and a point that doubles can hold to the precision. Where the first
 * attempt had none, the whole model is solved from the logical basis, without the far bounds that its point lay on.
 */
function restartIfStuck(model: Model, settings: SolveSettings, first: Attempt): Attempt {
  if (isStrict(first.outcome) || first.outcome.status === 'limit-reached') return first;
  const near = withoutFarBounds(model, first.basis, settings.precision);
  if (!near && first.outcome.status !== 'failed') return first;
  const { outcome, basis } = solvePrimal(near ?? model, { ...settings, mayReduce: false });
  // The first verdict is unconfirmed and is not reported, but a later solve can continue from its basis.
  if (outcome.status === 'limit-reached') return { outcome, basis: first.basis };
  if (outcome.status === 'failed') return first;
  return better({ outcome: verified(model, outcome, settings), basis }, first);
}

function tableauAt(model: Model, engine: Engine, basis: Basis): TableauView | undefined {
  if ((model.cost.length + 1) * (model.rowLower.length + 1) > DISPLAY_LIMITS.tableauCells) return undefined;
  const state = new BasisState(scaleModel(model), basis);
  const algebra = createAlgebra(engine, state);
  algebra.refactor();
  return viewTableau(state, algebra, DISPLAY_LIMITS.tableauCells);
}
