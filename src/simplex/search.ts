/** The ways from a model or an LP to a basis. */
import type { Model } from '../model/model.js';
import { type Basis, DISPLAY_LIMITS, type TableauView } from '../model/result.js';
import type { Search } from '../model/resume-point.js';
import { createAlgebra, createEngine } from './engines.js';
import { FactoredBasis } from './kernel/factored-basis.js';
import { BasicSolver } from './kernel/linalg/basic-solution.js';
import type { BasisAlgebra } from './kernel/linalg/basis-algebra.js';
import { SparseVector } from './kernel/linalg/sparse-vector.js';
import { presolve } from './kernel/presolve/presolve.js';
import { PrimalSimplex } from './kernel/primal/primal-simplex.js';
import { BasisState, swapRowBounds } from './lp/basis-state.js';
import type { SimplexRun, TableauSource } from './lp/run.js';
import { type Lp, type ScaledLp, scaleModel } from './lp/scaled-lp.js';
import type { Monitor } from './progress/monitor.js';
import type { SolveSettings } from './progress/settings.js';
import type { Stop } from './progress/stop.js';
import { viewTableau } from './progress/tableau-view.js';

type EngineRun<Form extends Lp> = { state: BasisState<Form>; algebra: BasisAlgebra; stop: Stop };

export function viewOf<Form extends Lp>({
  state,
  algebra,
  stop,
}: EngineRun<Form>): SimplexRun<Form> & { state: TableauSource<Form> } {
  const { lp, status, head, value, duals, reduced } = state;
  const [work, wide] = [new SparseVector(lp.m), new SparseVector(lp.n + lp.m)];
  const solve = (method: 'ftran' | 'btran') => (v: Float64Array) => {
    work.value.set(v);
    work.relist();
    algebra[method](work);
    v.set(work.value);
  };
  const packed = (v: SparseVector, name: (at: number) => number) => {
    const places = v.index.subarray(0, v.count);
    return { index: places.map(name), value: Float64Array.from(places, (at) => v.value[at]) };
  };
  const row = (p: number) => {
    algebra.row(p, wide);
    return packed(wide, (k) => k);
  };
  const column = (q: number) => {
    algebra.column(q, work);
    return packed(work, (p) => head[p]);
  };
  const view = { lp, status, head, value, duals, reduced, ftran: solve('ftran'), btran: solve('btran'), row, column };
  if (stop.kind === 'infeasible') new BasicSolver(state, algebra).duals(stop.violated, duals);
  if (stop.kind !== 'unbounded') return { state: view, stop };
  return { state: view, stop: { ...stop, edge: new BasicSolver(state, algebra).edge(stop.entering, stop.direction) } };
}

/** One pass through the method up to the final basis: scale, presolve, simplex, postsolve, simplex. */
export function runSimplex(model: Model, settings: SolveSettings, start?: Basis): SimplexRun<ScaledLp> {
  const lp = scaleModel(model);
  const { engine, mayReduce, searches } = settings;
  const reduces = engine === 'sparse' && mayReduce && (!start || searches.waitsForAnother(lp, engine));
  const reached = reduces ? solveReduced(lp, settings, start) : undefined;
  if (reached && searches.stopped) return { state: factored(model, reached), stop: { kind: 'limit' } };
  return viewOf(runEngine(lp, settings, searches.take(lp, engine), reached ?? start));
}

function runEngine<Form extends Lp>(
  lp: Form,
  settings: SolveSettings,
  search?: Search,
  start?: Basis,
): EngineRun<Form> {
  const { engine, searches } = settings;
  const state = new BasisState(lp, search?.basis ?? start);
  const simplex = createEngine(state, settings);
  simplex.algebra.refactor();
  const stop = search && simplex.resume ? simplex.resume(search.notes) : simplex.run();
  if (stop.kind === 'limit') searches.keep(lp, engine, stop.savePoint?.() ?? { basis: state.basis() });
  return { state, algebra: simplex.algebra, stop };
}

function solveReduced(lp: Lp, settings: SolveSettings, start?: Basis): Basis | undefined {
  const presolved = presolve(lp, settings.monitor);
  const search = presolved && settings.searches.take(presolved.lp, settings.engine);
  if (!presolved || (start && !search)) return undefined;
  return presolved.postsolve(runEngine(presolved.lp, settings, search).state);
}

/** The primal simplex alone, from the statuses of an earlier run. No tableau entry up to `negligibleEntry` is a pivot. */
export function runPrimal(lp: Lp, status: Uint8Array, negligibleEntry: number, monitor: Monitor): SimplexRun {
  const state = new BasisState(lp, swapRowBounds(status, lp.n));
  state.negligibleEntry = negligibleEntry;
  const algebra = new FactoredBasis(state);
  algebra.refactor();
  return viewOf({ state, algebra, stop: new PrimalSimplex(state, algebra, monitor).run() });
}

/** The factors of a basis, without its solution. If it is singular, logicals replace some of its columns. */
export function factored(model: Model, basis: Basis): TableauSource<ScaledLp> {
  const state = new BasisState(scaleModel(model), basis);
  const algebra = new FactoredBasis(state);
  algebra.refactor();
  return viewOf({ state, algebra, stop: { kind: 'limit' } }).state;
}

/** The basis of the logicals, with each column on the bound nearest to zero. */
export function logicalBasis(model: Model): Basis {
  return new BasisState(scaleModel(model)).basis();
}

/** Undefined for a model that is too large to show. */
export function tableauAt(model: Model, basis: Basis): TableauView | undefined {
  if ((model.cost.length + 1) * (model.rowLower.length + 1) > DISPLAY_LIMITS.tableauCells) return undefined;
  const state = new BasisState(scaleModel(model), basis);
  const algebra = createAlgebra('sparse', state);
  algebra.refactor();
  return viewTableau(state, algebra, DISPLAY_LIMITS.tableauCells);
}
