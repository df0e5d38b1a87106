/**
 * About how far each unknown of a linear system moves if every number of the model changes by a relative amount of 1.
 * That tells a small true value from a zero with rounding error, whatever the units. A solve with a random right-hand
 * side of the size of each equation's terms estimates it for all unknowns at once (Kenney and Laub, 1994).
 */
import { floats } from '../../runtime/arena.js';
import type { Lp } from '../lp/lp.js';
import { Random } from '../lp/random.js';

/** One sample can be small by chance; the larger of two rarely is. */
const SAMPLES = 2;

/** `magnitude` has the summed sizes of each equation's terms. `work` is overwritten. */
export function sensitivities(
  magnitude: Float64Array,
  work: Float64Array,
  solve: (v: Float64Array) => void,
): Float64Array {
  const random = new Random();
  const sensitivity = floats(magnitude.length);
  for (let sample = 0; sample < SAMPLES; sample++) {
    for (let i = 0; i < magnitude.length; i++) work[i] = magnitude[i] * (2 * random.next() - 1);
    solve(work);
    for (let i = 0; i < magnitude.length; i++) sensitivity[i] = Math.max(sensitivity[i], Math.abs(work[i]));
  }
  return sensitivity;
}

/** Sum(|a_ij z_j|) for each row. */
export function rowMagnitudes({ n, m, matrix }: Lp, z: Float64Array): Float64Array {
  const { start, index, value } = matrix;
  const magnitude = floats(m);
  for (let j = 0; j < n; j++) {
    if (z[j] === 0) continue;
    for (let e = start[j], end = start[j + 1]; e < end; e++) magnitude[index[e]] += Math.abs(value[e] * z[j]);
  }
  return magnitude;
}
