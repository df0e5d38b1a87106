// Delicate models. Each expected value is that of the decimals as written, and follows by hand from the comment.
import { describe, expect, it } from 'vitest';
import { Dice } from '../../bench/random.js';
import { readModel } from '../../src/formats/index.js';
import { recoverDecimals } from '../../src/simplex/certify/decimal-lp.js';
import { scaleModel } from '../../src/simplex/kernel/scaling/scale-model.js';
import { solve } from '../../src/simplex/solve.js';
import { atLeast, atMost, modelOf } from '../support/models.js';
import { WAYS } from '../support/ways.js';

const lp = (...lines) => readModel(Buffer.from(lines.join('\n')), { format: 'lp' });

/** Plant B is open, so A is closed and makes nothing. Buying in costs 100,000 a unit. */
const plants = (bigM, need) =>
  lp(
    'min\n 2 make + 7 a + 3 b + 100000 buy\nst',
    `link: make - ${bigM} a <= 0\n one: a + b <= 1\n keep: b >= 1\n need: ${need}`,
    'bounds\n a <= 1\n b <= 1\nend',
  );

const TRUE_VERDICTS = [
  ...['1e8', '1e11', '1e14'].flatMap((bigM) => [
    [`a closed plant with M = ${bigM}`, plants(bigM, 'make >= 6'), 'infeasible'],
    [`a closed plant with M = ${bigM} and a penalty`, plants(bigM, 'make + buy >= 0.002'), 203],
  ]),
  // The difference of the rows is 1e-10 y >= 3e-10. In doubles it would give y = 3.000002.
  ['nearly parallel rows', lp('min\n y\nst\n x + 2.3 y = 10.9\n x + 2.3000000001 y >= 10.9000000003\nend'), 3],
  // The second row is the first over 7, rounded. As written, only x = 0, y = 10 meets both.
  [
    'a rounded equation that can be met',
    lp('min\n y\nst\n 5 x + 2 y = 20\n 0.7142857143 x + 0.2857142857 y = 2.857142857\nend'),
    10,
  ],
  // Along (1, 2) the objective falls by 1e-11.
  ['a ray with a tiny gain', lp('min\n -6.20000000001 x + 3.1 y\nst\n 1.4 x - 0.7 y = 2.1\nend'), 'unbounded'],
  ['a ray that is level in decimals', lp('min\n -6.2 x + 3.1 y\nst\n 1.4 x - 0.7 y = 2.1\nend'), -9.3],
  ['a gap of just the precision', lp('min\n x\nst\n 0.3 x <= 12.7\n 0.3 x >= 12.7000001\nend'), 'infeasible'],
  ['a stray tiny entry', lp('min\n 3 x + 2 y\nst\n 2 x + y >= 8\n x + 1e-120 y >= 1\nend'), 12],
  ['a ray that only a tiny entry stops', lp('max\n x\nst\n x - y <= 1\n 1e-30 y + z <= 2\nend'), 2e30],
  ['a row that only a tiny entry can meet', lp('min\n y\nst\n x - y <= 1\n 1e-30 y - z >= 2\nend'), 2e30],
  [
    'bounds of a big-M switch that cross slightly',
    lp('min\n x\nst\n x - 1e10 a <= 0\n x >= 5\nbounds\n 1e-9 <= a <= 0\nend'),
    'infeasible',
  ],
];

describe.each(WAYS)('refinement with %o', (way) => {
  it.each(TRUE_VERDICTS)('finds the true verdict for %s', (_, model, expected) => {
    const result = solve(model, way);
    expect(result.status).toBe(typeof expected === 'string' ? expected : 'optimal');
    if (typeof expected === 'number') expect(result.objective / expected).toBeCloseTo(1, 9);
    expect(result.iterations).toBeLessThan(50);
  });

  it('gives the intended optimum where equations were rounded, and lists them', () => {
    // Both are the first row divided by a whole number. As written, the three rows have no common point.
    const rounded = ['b: 0.7142857143 x + 0.2857142857 y = 3', 'c: 1.666666667 x + 0.6666666667 y = 7'];
    const result = solve(lp('max\n y\nst\n a: 5 x + 2 y = 21', ...rounded, 'end'), way);
    expect(result.objective).toBeCloseTo(10.5, 7);
    expect(result.tolerated.length).toBeGreaterThan(0);
    for (const { kind, amount } of result.tolerated) expect([kind, amount < 1e-8]).toEqual(['row', true]);
  });

  it('fits mixtures of distributions with long tails in a few steps', () => {
    for (let seed = 0; seed < 5; seed++) {
      // The data are 0.3 of one bell curve and 0.7 of another, plus or minus 0.01 in turn. No fit can do better.
      const dice = new Dice(seed);
      const centres = [4, 12, 20].map((centre) => centre + dice.next());
      const rows = Array.from({ length: 25 }, (_, i) => {
        const curves = centres.map((centre) => Math.exp(-((i - centre) ** 2) / 2));
        const datum = 0.3 * curves[0] + 0.7 * curves[2] + (i % 2 ? 0.01 : -0.01);
        return [atMost([...curves, -1], datum), atLeast([...curves, 1], datum)];
      });
      const result = solve(modelOf({ cost: [0, 0, 0, 1], rows: rows.flat() }), way);
      expect(result.objective).toBeCloseTo(0.01, 12);
      expect(result.iterations).toBeLessThan(100);
    }
  });
});

it('recovers the decimals that doubles stand for', () => {
  const { cost, uncertainty } = recoverDecimals(scaleModel(modelOf({ cost: [0.1, 3, -2.5] })));
  // The double nearest to 0.1 is 3602879701896397 / 2^55, which is too large by 1 / (5 * 2^55).
  expect((cost.low[0] / cost.high[0]) * 2 ** 55).toBeCloseTo(-2, 12);
  expect([...cost.low.subarray(1)]).toEqual([0, 0]);
  expect(uncertainty).toBeLessThan(1e-25);
  expect(recoverDecimals(scaleModel(modelOf({ cost: [1 / 3] }))).uncertainty).toBeGreaterThan(1e-16);
});

it('scales a model as if its negligible entries were not there', () => {
  const unitsWith = (stray) => [
    ...scaleModel(modelOf({ cost: [3, 200], rows: [atLeast([2, 100], 8), atLeast([1, stray], 1)] })).unit,
  ];
  expect(unitsWith(1e-100)).toEqual(unitsWith(0));
});
