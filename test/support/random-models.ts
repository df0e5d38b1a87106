import { Dice } from '../../bench/random.js';
import { modelOf } from './models.js';

/**
 * Small integer models, so that the oracle's verdict is beyond doubt. Each is built around a point that it admits,
 * unless its family then breaks that on purpose.
 */
export const FAMILIES = ['plain', 'degenerate', 'rank-deficient', 'infeasible', 'unbounded', 'bounds', 'anything'];

export function randomModel(family, seed, size = 12) {
  const dice = new Dice(seed);
  const n = dice.integer(1, size);
  const density = dice.pick([0.2, 0.5, 1]);
  const general = family === 'bounds' || dice.chance(0.3);
  const vector = () => Array.from({ length: n }, () => (dice.chance(density) ? dice.integer(-5, 5) : 0));
  const point = Array.from({ length: n }, () => (family === 'degenerate' && dice.chance(0.7) ? 0 : dice.integer(0, 4)));
  const slack = () => (family === 'degenerate' ? 0 : dice.integer(0, 3));
  const around = (at) => {
    const [lower, upper] = [at - slack(), at + slack()];
    const kinds = [
      [-Infinity, upper],
      [-Infinity, upper],
      [lower, Infinity],
      [at, at],
    ];
    return dice.pick(general ? [...kinds, [lower, upper], [-Infinity, Infinity]] : kinds);
  };
  const rowThrough = (coefficients) => {
    const at = coefficients.reduce((sum, a, j) => sum + a * point[j], 0);
    const [lower, upper] = around(family === 'anything' ? dice.integer(-6, 6) : at);
    return [lower, coefficients, upper];
  };
  const bounds = point.map((at) => (general && dice.chance(0.7) ? around(at) : [0, Infinity]));
  const rows = Array.from({ length: dice.integer(0, size) }, () => rowThrough(vector()));
  const cost = vector();
  const sense = dice.pick(['minimize', 'maximize']);

  if (family === 'rank-deficient' && rows.length > 0) {
    for (let extra = dice.integer(1, 5); extra > 0; extra--) {
      const [a, b, times] = [dice.pick(rows)[1], dice.pick(rows)[1], dice.integer(-2, 2)];
      rows.push(rowThrough(a.map((entry, j) => entry + times * b[j])));
    }
  }
  if (family === 'infeasible') {
    const [a, b] = [vector(), vector()];
    rows.push([-Infinity, a, 3], [-Infinity, b, 4], [8, a.map((entry, j) => entry + b[j]), Infinity]);
  }
  if (family === 'unbounded') {
    // The new column undoes the first, at a gain.
    bounds[0] = [0, Infinity];
    for (const row of rows) row[1].push(-row[1][0]);
    cost.push(-cost[0] + (sense === 'maximize' ? 1 : -1));
  } else if (family !== 'anything' && dice.chance(0.7)) {
    rows.push([-Infinity, point.map(() => 1), 5 * n]);
  }
  if (family === 'bounds' && dice.chance(0.05)) bounds[dice.integer(0, n - 1)] = [2, 1];
  return modelOf({ cost, rows, bounds, sense, constant: dice.integer(-3, 3) });
}
