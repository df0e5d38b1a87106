/** The ways from a model or an LP to a basis. */
import type { Model } from '../model/model.js';
import { AT_ZERO, type Basis, DISPLAY_LIMITS, type TableauView } from '../model/result.js';
import { keepShapes } from '../runtime/keep-shapes.js';
import { FactoredLp } from './kernel/factored-lp.js';
import { presolve } from './kernel/presolve/presolve.js';
import { scaleModel } from './kernel/scaling/scale-model.js';
import { SparseEngine } from './kernel/sparse-engine.js';
import { openWorkspace, type SparseWorkspace } from './kernel/workspace.js';
import type { Lp } from './lp/lp.js';
import { nonbasicStatus } from './lp/nonbasic-status.js';
import { basisOf, type SimplexEngine, type SimplexRun, swapRowBounds, type TableauSource } from './lp/run.js';
import { bytesOf, type ScaledLp } from './lp/scaled-lp.js';
import type { Monitor } from './progress/monitor.js';
import type { SolveSettings } from './progress/settings.js';
import { viewTableau } from './progress/tableau-view.js';
import { DenseEngine } from './tableau/dense-engine.js';

/**
 * For each entry and variable. A given basis that needs more work than this was not near the optimum, and the search
 * goes on in the presolved LP.
 */
const WORK_BEFORE_PRESOLVE = 150;

export function workspaceFor({ cost, rowLower, matrix }: Model): SparseWorkspace {
  return openWorkspace(cost.length, rowLower.length, matrix.start[cost.length]);
}

/** One pass through the method up to the final basis: scale, presolve, simplex, postsolve, simplex. */
export function runSimplex(model: Model, settings: SolveSettings, start?: Basis): SimplexRun<ScaledLp> {
  const { engine, mayReduce, checkpoints, monitor } = settings;
  // A model whose tableaux a trace would show takes the same steps, to the same optimum, with the trace as without.
  const isTiny = (model.cost.length + 1) * (model.rowLower.length + 1) <= DISPLAY_LIMITS.traceTableauCells;
  if (engine === 'tableau' && mayReduce && !isTiny) {
    const lp = scaleModel(model);
    return runEngine(lp, settings, start, (basis) => new DenseEngine(lp, monitor, basis)).run;
  }
  const space = workspaceFor(model);
  const lp = scaleModel(model, space);
  if (engine === 'tableau') return new SparseEngine(lp, monitor, { space, basis: start }).solveByPrimal();
  let basis = start;
  let reduces = mayReduce && (!start || checkpoints.hasRunOnAnotherLp(lp, engine));
  // A checkpoint's basis is never given up, since each part of a long solve would do so again.
  if (start && mayReduce && !checkpoints.mayResume) {
    const simplex = new SparseEngine(lp, monitor, { space, basis });
    const run = simplex.solveWithin(WORK_BEFORE_PRESOLVE * (lp.matrix.start[lp.n] + lp.n + lp.m));
    if (run) return run;
    [basis, reduces] = [basisOf(simplex.state), true];
  }
  // The postsolved basis is usually optimal already.
  const reached = reduces ? space.scratch(() => solveReduced(lp, space, settings, basis)) : undefined;
  if (reached && checkpoints.stopped)
    return { state: new FactoredLp(lp, { space, basis: reached }), stop: { kind: 'limit' } };
  return runSparse(lp, space, settings, reached ?? basis).run;
}

/** Solves the presolved LP, if there is one, and returns the basis that it leads to. */
function solveReduced(lp: Lp, space: SparseWorkspace, settings: SolveSettings, start?: Basis): Basis | undefined {
  const presolved = presolve(lp, space, settings.monitor);
  const { checkpoints, engine } = settings;
  if (!presolved || (start && checkpoints.mayResume && !checkpoints.hasRunOn(presolved.lp, engine))) return undefined;
  // This run's verdict proves nothing, and the run on the whole LP finds it out again.
  const { simplex } = runSparse(presolved.lp, space, settings, start && presolved.restrict(start));
  return presolved.postsolve(simplex.state);
}

function runSparse<Form extends Lp>(lp: Form, space: SparseWorkspace, settings: SolveSettings, start?: Basis) {
  const { monitor, checkpoints } = settings;
  const create = (basis?: Basis) => new SparseEngine(lp, monitor, { space, basis }, checkpoints.mayResume);
  return runEngine(lp, settings, start, create);
}

/** Goes on with the checkpoint's run on this LP if there is one, and otherwise starts from the basis. */
function runEngine<Form extends Lp, Engine extends SimplexEngine<Form>>(
  lp: Form,
  { engine, checkpoints }: SolveSettings,
  start: Basis | undefined,
  create: (basis?: Basis) => Engine,
): { simplex: Engine; run: SimplexRun<Form> } {
  const saved = checkpoints.take(lp, engine);
  const simplex = create(saved?.basis ?? start);
  keepShapes(engine, bytesOf(lp) + (engine === 'tableau' ? 16 * lp.n * lp.m : 0), simplex);
  const run = saved ? simplex.resume(saved.methodState) : simplex.solve();
  if (run.stop.kind === 'limit') checkpoints.keep(lp, engine, simplex.savePoint());
  return { simplex, run };
}

/** The primal simplex alone, from the statuses of an earlier run. No tableau entry up to `negligibleEntry` is a pivot. */
export function runPrimal(lp: Lp, status: Uint8Array, negligibleEntry: number, monitor: Monitor): SimplexRun {
  return new SparseEngine(lp, monitor, { basis: swapRowBounds(status, lp.n), negligibleEntry }).solveByPrimal();
}

/** The factors of a basis, without its solution. If it is singular, logicals replace some of its columns. */
export function factored(model: Model, basis: Basis): TableauSource<ScaledLp> {
  const space = workspaceFor(model);
  return new FactoredLp(scaleModel(model, space), { space, basis });
}

/** The basis of the logicals, with each column on the bound nearest to zero. */
export function logicalBasis({ columnLower, columnUpper, rowLower }: Model): Basis {
  const basis = new Uint8Array(columnLower.length + rowLower.length);
  for (let j = 0; j < columnLower.length; j++) basis[j] = nonbasicStatus(columnLower[j], columnUpper[j], AT_ZERO);
  return basis;
}

/** Undefined for a model that is too large to show. */
export function tableauAt(model: Model, basis: Basis): TableauView | undefined {
  if ((model.cost.length + 1) * (model.rowLower.length + 1) > DISPLAY_LIMITS.tableauCells) return undefined;
  return viewTableau(factored(model, basis), DISPLAY_LIMITS.tableauCells);
}
