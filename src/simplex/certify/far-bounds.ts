/**
 * A huge bound, such as x <= 1e20, makes vertices so far out that doubles cannot hold the rest of the solution there.
 * Refinement cannot help with that: however precise the vertex, it is rounded in the end.
 */
import type { Model } from '../../model/model.js';
import { AT_LOWER, AT_UPPER, type Basis } from '../../model/result.js';
import { ROUNDING_ERROR } from '../lp/tolerances.js';

/** Bounds are far when they exceed all smaller ones by this factor, and their rounding error nears the precision. */
const GAP = 1e3;

/** The model without its far bounds, if the basis lies on one of them; else undefined. */
export function withoutFarBounds(model: Model, basis: Basis, precision: number): Model | undefined {
  const lower = [...model.columnLower, ...model.rowLower];
  const upper = [...model.columnUpper, ...model.rowUpper];
  const sizes = Float64Array.from([...lower, ...upper], Math.abs).sort();
  const harmless = 10 ** -precision / ROUNDING_ERROR / 10;
  const far = sizes.find((size, k) => size >= harmless && size >= GAP * (sizes[k - 1] || 1)) ?? Infinity;
  // The side of an equation stays however large it is, since every solution lies on it.
  const nearLower = Float64Array.from(lower, (bound, k) => (bound <= -far && bound < upper[k] ? -Infinity : bound));
  const nearUpper = Float64Array.from(upper, (bound, k) => (bound >= far && bound > lower[k] ? Infinity : bound));
  const isFar = (status: number, k: number): boolean =>
    (status === AT_LOWER && nearLower[k] !== lower[k]) || (status === AT_UPPER && nearUpper[k] !== upper[k]);
  if (!basis.some(isFar)) return undefined;
  const n = model.cost.length;
  return {
    ...model,
    columnLower: nearLower.slice(0, n),
    columnUpper: nearUpper.slice(0, n),
    rowLower: nearLower.slice(n),
    rowUpper: nearUpper.slice(n),
  };
}
