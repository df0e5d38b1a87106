import { AT_UPPER, BASIC, type TableauView } from '../../model/result.js';
import type { BasisView } from '../lp/run.js';
import { type ScaledLp, variableName } from '../lp/scaled-lp.js';

/** The tableau of a basis, from either engine; undefined if it has more cells than `mostCells`. */
export function viewTableau(state: BasisView<ScaledLp>, mostCells: number): TableauView | undefined {
  const { lp, status, head } = state;
  const { n, m, matrix, unit, cost, objectiveUnit } = lp;
  if ((n + 1) * (m + 1) > mostCells) return undefined;
  const nonbasic = [...status.keys()].filter((k) => status[k] !== BASIC);
  const positions = [...head.keys()].sort((p, other) => head[p] - head[other]);
  const cells = Array.from({ length: m + 1 }, () => new Float64Array(n + 1));
  cells[0][0] = lp.model.constant;
  for (const [r, p] of positions.entries()) cells[r + 1][0] = slackOffset(state, head[p]) * unit[head[p]];

  const column = new Float64Array(m);
  for (const [c, k] of nonbasic.entries()) {
    column.fill(0);
    if (k >= n) column[k - n] = 1;
    else for (let e = matrix.start[k]; e < matrix.start[k + 1]; e++) column[matrix.index[e]] = matrix.value[e];
    state.ftran(column);
    /** The line's quantity falls by `rate` for each scaled unit of z_k, and is shown in terms of z_k + offset_k. */
    const write = (line: Float64Array, rate: number): void => {
      line[0] += rate * slackOffset(state, k);
      line[c + 1] = rate / unit[k];
    };
    write(cells[0], objectiveUnit * (column.reduce((sum, alpha, p) => sum + cost[head[p]] * alpha, 0) - cost[k]));
    for (const [r, p] of positions.entries()) write(cells[r + 1], unit[head[p]] * column[p]);
  }
  return {
    basic: positions.map((p) => variableName(lp, head[p])),
    nonbasic: nonbasic.map((k) => variableName(lp, k)),
    cells,
  };
}

/** A row is shown by its slack, which is its logical plus its right-hand side. */
function slackOffset({ lp, status }: BasisView<ScaledLp>, k: number): number {
  if (k < lp.n) return 0;
  const bound = status[k] === AT_UPPER || lp.lower[k] === -Infinity ? lp.upper[k] : lp.lower[k];
  return Number.isFinite(bound) ? -bound : 0;
}
