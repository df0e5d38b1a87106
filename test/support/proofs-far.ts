/** Models whose rows are so nearly dependent that doubles cannot tell, although all their numbers are short. */
import { Dice } from '../../bench/random.js';
import { atLeast, atMost, equal, modelOf } from './models.js';

const FREE = [-Infinity, Infinity];
const dot = (a, x) => a.reduce((sum, entry, j) => sum + entry * x[j], 0);
const vector = (dice, n, least, most) => Array.from({ length: n }, () => dice.integer(least, most));

/** The product of two unit triangular matrices. Its determinant is 1, so its inverse has huge whole entries. */
function unimodular(dice, n, size) {
  const triangle = () =>
    Array.from({ length: n }, (_, i) =>
      vector(dice, n, -size, size).map((entry, j) => (j < i ? entry : Number(j === i))),
    );
  const [left, right] = [triangle(), triangle()];
  return left.map((row) => right.map((column) => dot(row, column)));
}

const FAMILIES = {
  'one solution, far away': (dice, rows) => ({
    cost: rows.map(() => 0),
    rows: rows.map((a) => equal(a, dice.integer(-9, 9))),
    bounds: rows.map(() => FREE),
  }),
  'one solution, far away, in decimals and split variables': (dice, rows) => ({
    cost: [...rows, ...rows].map(() => 0),
    rows: rows.map((a) =>
      equal(
        [...a, ...a.map((entry) => -entry)].map((entry) => entry / 10),
        dice.integer(-9, 9),
      ),
    ),
  }),
  'one optimum, far away': (dice, rows) => ({
    cost: vector(dice, rows.length, -9, 9),
    rows: rows.flatMap((a) => [atLeast(a, -dice.integer(1, 9)), atMost(a, dice.integer(1, 9))]),
    bounds: rows.map(() => FREE),
  }),
  'a ray that is almost level': (dice, [cost, ...rows]) => {
    const point = vector(dice, cost.length, 0, 5);
    return { cost, rows: rows.map((a) => equal(a, dot(a, point))), bounds: cost.map(() => FREE) };
  },
  'a ray that is almost level, in inequalities': (dice, all) => {
    const [cost, ...rows] = all.toReversed();
    const point = vector(dice, cost.length, 0, 5);
    return {
      cost,
      rows: rows.flatMap((a) => [atLeast(a, dot(a, point)), atMost(a, dot(a, point))]),
      bounds: cost.map(() => FREE),
    };
  },
  'one solution, with a line of points that almost are': (dice, rows) => {
    const point = vector(dice, rows.length, 1, 5);
    const bounds = rows.map(() => [0, 10]);
    return { cost: vector(dice, rows.length, -9, 9), rows: rows.map((a) => equal(a, dot(a, point))), bounds };
  },
  'no solution, with a point that almost is one': (dice, rows) => ({
    cost: vector(dice, rows.length - 1, -9, 9),
    rows: rows.map(([side, ...a]) => equal(a, side)),
    bounds: rows.slice(1).map(() => FREE),
  }),
};

export const FAR_FAMILIES = Object.keys(FAMILIES);

export function farModel(family, seed) {
  const dice = new Dice(seed);
  const [n, size] = dice.pick([
    [2, 20_000],
    [3, 2000],
    [5, 100],
    [12, 9],
    [12, 9],
    [20, 4],
  ]);
  return modelOf({ ...FAMILIES[family](dice, unimodular(dice, n, size)), precision: 7 });
}
