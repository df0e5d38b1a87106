/** A model from dense rows, each [lower, coefficients, upper]. Variables are nonnegative unless `bounds` says otherwise. */
export function modelOf({ cost, rows = [], bounds = [], sense = 'minimize', constant = 0, precision = 11 }) {
  const start = [0];
  const index = [];
  const value = [];
  cost.forEach((_, j) => {
    rows.forEach(([, coefficients], i) => {
      if (!coefficients[j]) return;
      index.push(i);
      value.push(coefficients[j]);
    });
    start.push(index.length);
  });
  return {
    name: 'test',
    sense,
    constant,
    precision,
    cost: Float64Array.from(cost),
    matrix: { start: Int32Array.from(start), index: Int32Array.from(index), value: Float64Array.from(value) },
    columnLower: Float64Array.from(cost, (_, j) => bounds[j]?.[0] ?? 0),
    columnUpper: Float64Array.from(cost, (_, j) => bounds[j]?.[1] ?? Infinity),
    rowLower: Float64Array.from(rows, (row) => row[0]),
    rowUpper: Float64Array.from(rows, (row) => row[2]),
    columnNames: cost.map((_, j) => `x${j + 1}`),
    rowNames: rows.map((_, i) => `r${i + 1}`),
  };
}

export const atMost = (coefficients, side) => [-Infinity, coefficients, side];
export const atLeast = (coefficients, side) => [side, coefficients, Infinity];
export const equal = (coefficients, side) => [side, coefficients, side];
