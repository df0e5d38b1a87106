/** Chooses between the dense tableau and the sparse revised simplex. */

import type { Model } from '../model/model.js';
import type { Engine } from '../model/result.js';

/** Up to this size a sweep of the whole tableau costs less than keeping sparse factors. */
const SMALL_CELLS = 12_000;
/** From this density on the factors fill in anyway, and the tableau's memory is a small multiple of the model's. */
const DENSE_MODEL = 0.15;
/** A tableau that fits the second-level cache wins at a lower density, unless presolve has equations to work on. */
const CACHED_CELLS = 160_000;
const FAIRLY_DENSE = 0.05;
/** Building a larger tableau for ranging takes seconds, and cannot be interrupted. */
const MOST_RANGED_CELLS = 1_000_000;
/** The tableau and the matrix take 16 bytes a cell between them, and a kernel has 4 GB. */
export const MOST_TABLEAU_CELLS = 250_000_000;

export function tableauCells(model: Model): number {
  return model.cost.length * model.rowLower.length;
}

export function chooseEngine(model: Model): Engine {
  const cells = tableauCells(model);
  const nonzeros = model.matrix.start[model.cost.length];
  // Without rows there are no cells, but each step still prices every column.
  if (Math.max(cells, 10 * model.cost.length) <= SMALL_CELLS) return 'tableau';
  const cached = cells <= CACHED_CELLS && nonzeros >= FAIRLY_DENSE * cells && isMostlyInequalities(model);
  return isDense(model) || cached ? 'tableau' : 'sparse';
}

/** For runs that start near their end. Sparse factors then cost nothing to set up, and win on small models too. */
export function chooseKeptEngine(model: Model): Engine {
  return isDense(model) ? 'tableau' : 'sparse';
}

/** Ranging reads most lines of the tableau. For a dense model with many, building it whole is quicker than solving for each. */
export function chooseRangingEngine(model: Model): Engine {
  const cells = tableauCells(model);
  return isDense(model) && cells > SMALL_CELLS && cells <= MOST_RANGED_CELLS ? 'tableau' : 'sparse';
}

function isDense(model: Model): boolean {
  const cells = tableauCells(model);
  return model.matrix.start[model.cost.length] >= DENSE_MODEL * cells && cells <= MOST_TABLEAU_CELLS;
}

function isMostlyInequalities({ rowLower, rowUpper }: Model): boolean {
  return 5 * rowLower.filter((lower, i) => lower === rowUpper[i]).length <= rowLower.length;
}
