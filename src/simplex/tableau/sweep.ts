/**
 * The pivot sweep, where the tableau engine spends its time. `cells` holds `rows` rows of `width` numbers, and after
 * them one more row for the squared column norms. With r the pivot row and s the pivot column:
 *   a_rj := a_rj / a_rs and a_rs := 1 / a_rs;   a_ij := a_ij - a_is * a_rj, with a_is taken as 0 on the left.
 */
export function sweep(cells: Float64Array, rows: number, width: number, r: number, s: number): void {
  const pivotRow = r * width;
  const norms = rows * width;
  const inverse = 1 / cells[pivotRow + s];
  cells[pivotRow + s] = 1;
  for (let j = 0; j < width; j++) {
    const entry = cells[pivotRow + j] * inverse;
    cells[pivotRow + j] = entry;
    cells[norms + j] = entry * entry;
  }
  for (let row = 0; row < norms; row += width) {
    if (row === pivotRow) continue;
    const factor = cells[row + s];
    cells[row + s] = 0;
    for (let j = 0; j < width; j++) {
      const entry = cells[row + j] - factor * cells[pivotRow + j];
      cells[row + j] = entry;
      cells[norms + j] += entry * entry;
    }
  }
}
