import type { Model } from '../model/model.js';
import type { InfeasibilityProof } from '../model/result.js';
import type { Checker } from './checker.js';
import { checkDirection } from './direction.js';
import { checkVector, type Finding, rejected } from './finding.js';

/** The precision does not enter here: a proof may be scaled at will, and tiny coefficients are not zeros. */
export function checkInfeasibility(checker: Checker, model: Model, proof: InfeasibilityProof): Finding {
  if (proof.kind === 'farkas') return checkFarkas(checker, model, proof.multipliers);
  const lower = (proof.of === 'row' ? model.rowLower : model.columnLower)[proof.index];
  const upper = (proof.of === 'row' ? model.rowUpper : model.columnUpper)[proof.index];
  if (lower > upper) return { holds: true, tolerated: [] };
  return rejected(`the bounds of ${proof.of} ${proof.index + 1} do not cross`);
}

/** The rows demand (A'y)'x >= Sum(y_i side_i); the bounds allow at most Sum((A'y)_j bound_j), which must be less. */
function checkFarkas(checker: Checker, model: Model, y: Float64Array): Finding {
  const { rowLower, rowUpper, columnLower, columnUpper, rowNames, columnNames } = model;
  const malformed = checkVector(checker, 'multipliers', y, rowLower.length);
  if (malformed) return rejected(malformed);
  const side = (i: number) => (y[i] > 0 ? rowLower[i] : rowUpper[i]);
  const wrong = y.findIndex((multiplier, i) => multiplier !== 0 && !Number.isFinite(side(i)));
  if (wrong >= 0) return rejected(`the multiplier of row ${rowNames[wrong]} has the wrong sign: ${y[wrong]}`);
  const found = checkDirection({
    lines: checker.columns,
    vector: y,
    gain: side,
    least: (j) => columnLower[j],
    greatest: (j) => columnUpper[j],
    scale: () => checker.largestLimit(model),
  });
  switch (found.kind) {
    case 'unlimited':
      return rejected(
        `the combined row keeps ${found.sum} of ${columnNames[found.line]}, which has no bound on that side`,
      );
    case 'unsettled':
      return rejected('the rows are so nearly dependent that their combination may cancel only by rounding');
    case 'no-margin':
      return rejected(`the combined row can be met: its shortfall is ${found.margin}`);
    case 'holds':
      return {
        holds: true,
        tolerated: found.remainders.map(({ line, amount }) => ({
          kind: 'reduced-cost',
          name: columnNames[line],
          amount,
        })),
      };
  }
}
