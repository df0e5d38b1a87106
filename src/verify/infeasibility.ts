import type { Model } from '../model/model.js';
import type { InfeasibilityProof } from '../model/result.js';
import { checkVector, type Objection } from './point.js';
import { columnSums, negligible, ROUNDING, Sum } from './sums.js';

/** No absolute tolerance enters here: a proof may be scaled at will, and tiny coefficients are not zeros. */
export function checkInfeasibility(model: Model, proof: InfeasibilityProof): Objection {
  if (proof.kind === 'farkas') {
    return (
      checkVector('multipliers', proof.multipliers, model.rowLower.length) ?? checkFarkas(model, proof.multipliers)
    );
  }
  const lower = (proof.of === 'row' ? model.rowLower : model.columnLower)[proof.index];
  const upper = (proof.of === 'row' ? model.rowUpper : model.columnUpper)[proof.index];
  return lower > upper ? undefined : `the bounds of ${proof.of} ${proof.index + 1} do not cross`;
}

/** The rows demand (A'y)'x >= Sum(y_i side_i); the bounds allow at most Sum((A'y)_j bound_j), which must be less. */
function checkFarkas(model: Model, y: Float64Array): Objection {
  const shortfall = new Sum();
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0) continue;
    const side = y[i] > 0 ? model.rowLower[i] : model.rowUpper[i];
    if (!Number.isFinite(side)) return `the multiplier of row ${model.rowNames[i]} has the wrong sign: ${y[i]}`;
    shortfall.add(y[i] * side);
  }
  const { total, magnitude } = columnSums(model, y);
  let uncertain = 0;
  for (let j = 0; j < total.length; j++) {
    if (negligible(Math.abs(total[j]), magnitude[j], 0)) continue;
    const bound = total[j] > 0 ? model.columnUpper[j] : model.columnLower[j];
    if (!Number.isFinite(bound)) {
      return `the combined row keeps ${total[j]} of ${model.columnNames[j]}, which has no bound on that side`;
    }
    shortfall.add(-total[j] * bound);
    uncertain += magnitude[j] * Math.abs(bound);
  }
  if (shortfall.total > ROUNDING * (shortfall.magnitude + uncertain)) return undefined;
  return `the combined row can be met: its shortfall is ${shortfall.total}`;
}
