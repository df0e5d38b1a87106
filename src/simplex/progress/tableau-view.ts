import { AT_UPPER, BASIC, type TableauView } from '../../model/result.js';
import type { BasisAlgebra } from '../kernel/linalg/basis-algebra.js';
import { SparseVector } from '../kernel/linalg/sparse-vector.js';
import type { BasisState } from '../lp/basis-state.js';
import { type ScaledLp, variableName } from '../lp/scaled-lp.js';

/** The tableau of the present basis, from either engine; undefined if it has more cells than `mostCells`. */
export function viewTableau(
  state: BasisState<ScaledLp>,
  algebra: BasisAlgebra,
  mostCells: number,
): TableauView | undefined {
  const { lp, status, head } = state;
  const { n, m, unit, cost, objectiveUnit } = lp;
  if ((n + 1) * (m + 1) > mostCells) return undefined;
  const nonbasic = [...status.keys()].filter((k) => status[k] !== BASIC);
  const weights = new SparseVector(m);
  const row = new SparseVector(n + m);

  /** The line for a quantity that equals constant - scale * Sum(row_k z_k), in terms of z_k + offset_k. */
  const line = (constant: number, scale: number): Float64Array => {
    const cells = new Float64Array(n + 1);
    cells[0] = constant;
    nonbasic.forEach((k, slot) => {
      cells[0] += scale * row.value[k] * slackOffset(state, k);
      cells[slot + 1] = (scale * row.value[k]) / unit[k];
    });
    return cells;
  };

  for (let p = 0; p < m; p++) if (cost[head[p]] !== 0) weights.push(p, cost[head[p]]);
  algebra.combineRows(weights, row);
  for (const k of nonbasic) row.value[k] -= cost[k];
  row.relist();
  const cells = [line(lp.model.constant, objectiveUnit)];
  const positions = [...head.keys()].sort((p, other) => head[p] - head[other]);
  for (const p of positions) {
    weights.clear();
    weights.push(p, 1);
    algebra.combineRows(weights, row);
    cells.push(line(slackOffset(state, head[p]) * unit[head[p]], unit[head[p]]));
  }
  return {
    basic: positions.map((p) => variableName(lp, head[p])),
    nonbasic: nonbasic.map((k) => variableName(lp, k)),
    cells,
  };
}

/** A row is shown by its slack, which is its logical plus its right-hand side. */
function slackOffset({ lp, status }: BasisState<ScaledLp>, k: number): number {
  if (k < lp.n) return 0;
  const bound = status[k] === AT_UPPER || lp.lower[k] === -Infinity ? lp.upper[k] : lp.lower[k];
  return Number.isFinite(bound) ? -bound : 0;
}
