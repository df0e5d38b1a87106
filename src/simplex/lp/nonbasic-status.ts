import { AT_LOWER, AT_UPPER, AT_ZERO } from '../../model/result.js';
import type { int } from '../../runtime/kernel-language.js';

/** Where a variable outside the basis goes: on the wanted bound if it has that one, else on the bound nearest to zero. */
export function nonbasicStatus(lower: number, upper: number, wanted: int): int {
  if (lower === -Infinity) return upper === Infinity ? AT_ZERO : AT_UPPER;
  if (upper === Infinity) return AT_LOWER;
  if (wanted === AT_LOWER || wanted === AT_UPPER) return wanted;
  return Math.abs(lower) <= Math.abs(upper) ? AT_LOWER : AT_UPPER;
}
