import type { Model } from '../model/model.js';
import type { Unboundedness } from '../model/result.js';
import type { Checker } from './checker.js';
import { checkDirection } from './direction.js';
import { checkVector, type Finding, rejected } from './finding.js';
import { checkPoint } from './point.js';

export function checkUnboundedness(
  checker: Checker,
  model: Model,
  { values, ray }: Unboundedness,
  tolerance: number,
): Finding {
  const columns = model.cost.length;
  const malformed =
    checkVector(checker, 'values', values, columns) ?? checkVector(checker, 'ray entries', ray, columns);
  if (malformed) return rejected(malformed);
  const point = checkPoint(checker, model, values, tolerance);
  if (!point.holds) return point;
  const direction = checkRay(checker, model, ray);
  return direction.holds ? { holds: true, tolerated: [...point.tolerated, ...direction.tolerated] } : direction;
}

/** The precision does not enter here: however slowly a ray nears a limit, it gets there. */
function checkRay(checker: Checker, model: Model, ray: Float64Array): Finding {
  const { cost, rowLower, rowUpper, columnLower, columnUpper, rowNames, columnNames } = model;
  const blocked = ray.findIndex((rate, j) => rate !== 0 && Number.isFinite(rate > 0 ? columnUpper[j] : columnLower[j]));
  if (blocked >= 0) return rejected(`the ray runs into a bound of ${columnNames[blocked]}`);
  const found = checkDirection({
    lines: checker.rows,
    vector: ray,
    gain: (j) => (model.sense === 'maximize' ? cost[j] : -cost[j]),
    // A row can have a dual, of any size, for each side that it has.
    least: (i) => (Number.isFinite(rowLower[i]) ? -Infinity : 0),
    greatest: (i) => (Number.isFinite(rowUpper[i]) ? Infinity : 0),
    scale: () => checker.largestOf(cost),
  });
  switch (found.kind) {
    case 'unlimited':
      return rejected(`the ray runs into row ${rowNames[found.line]}`);
    case 'unsettled':
      return rejected('the rows are so nearly dependent that the ray may keep to them only by rounding');
    case 'no-margin':
      return rejected('the ray does not improve the objective, or only by leaving a row');
    case 'holds':
      return {
        holds: true,
        tolerated: found.remainders.map(({ line, amount }) => ({ kind: 'row', name: rowNames[line], amount })),
      };
  }
}
