import type { Model } from '../model/model.js';
import type { Engine } from '../model/result.js';
import type { SimplexEngine } from './algebra.js';
import type { Monitor } from './monitor.js';
import { PrimalSimplex } from './primal-simplex.js';
import { SparseEngine } from './sparse/sparse-engine.js';
import type { State } from './state.js';
import { Tableau } from './tableau/tableau.js';

/** Up to this size a sweep of the whole tableau costs less than keeping sparse factors. */
const SMALL_CELLS = 10_000;
/** From this density on the factors fill in anyway, and the tableau's memory is a small multiple of the model's. */
const DENSE = 0.15;
/** 2 GB of doubles. */
export const MOST_TABLEAU_CELLS = 250_000_000;

export function tableauCells(model: Model): number {
  return model.cost.length * model.rowLower.length;
}

export function chooseEngine(model: Model): Engine {
  const cells = tableauCells(model);
  const nonzeros = model.matrix.start[model.cost.length];
  return cells <= SMALL_CELLS || (nonzeros >= DENSE * cells && cells <= MOST_TABLEAU_CELLS) ? 'tableau' : 'sparse';
}

export function createEngine(engine: Engine, state: State, monitor: Monitor): SimplexEngine {
  return engine === 'sparse' ? new SparseEngine(state, monitor) : new PrimalSimplex(state, new Tableau(state), monitor);
}
