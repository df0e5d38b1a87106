import { describe, expect, it } from 'vitest';
import { checkTolerated } from '../../src/audit/tolerated.js';
import { lostInReading, PreciseSum } from '../../src/verify/precise-sum.js';
import { checkVerdict } from '../../src/verify/verify.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { farkas, optimum } from '../support/proofs.js';

const near = (kind, name, amount) => ({ kind, name, amount: expect.closeTo(amount, 1 - Math.log10(amount)) });

describe('the check lists', () => {
  it.each([
    ['a row', { cost: [1], rows: [atMost([1], 1), atLeast([1], 1 + 1e-9)] }, [1], [0, 1], near('row', 'r2', 1e-9)],
    ['a bound', { cost: [1], rows: [atMost([1], -1e-9)] }, [-1e-9], [0], near('bound', 'x1', 1e-9)],
    [
      'a reduced cost',
      { cost: [1, -1 - 1e-9], rows: [equal([1, -1], 0)] },
      [0, 0],
      [1],
      near('reduced-cost', 'x2', 1e-9),
    ],
  ])('%s that is off by less than the precision, and rejects it at a finer one', (_, parts, values, duals, listed) => {
    const model = modelOf(parts);
    expect(checkVerdict(model, optimum(model, values, duals), 7)).toEqual({ holds: true, tolerated: [listed] });
    expect(checkVerdict(model, optimum(model, values, duals), 11).holds).toBe(false);
  });

  it.each([7, 15])('rows that agree only to 15 digits, at precision %i', (precision) => {
    const model = modelOf({ cost: [0, -9], rows: [equal([6, 1], 78), equal([1, 0.166666666666667], 13)] });
    expect(checkVerdict(model, optimum(model, [0, 78], [-9, 0]), precision)).toEqual({
      holds: true,
      tolerated: [near('row', 'r2', 2.6e-14)],
    });
  });

  it('nothing for rows that agree in decimal, though not in binary', () => {
    const model = modelOf({
      cost: [1, 0],
      rows: [equal([0.1, -0.7], 0), equal([0.3, -2.1], 0), atLeast([1, 0], 1e12)],
    });
    expect(checkVerdict(model, optimum(model, [1e12, 1e12 / 7], [0, 0, 1]), 7)).toEqual({ holds: true, tolerated: [] });
  });
});

it('does not tolerate a violation below the precision that is large beside its row', () => {
  const model = modelOf({ cost: [0], rows: [atLeast([1e-9], 2e-9)], bounds: [[0, 1]] });
  expect(checkVerdict(model, optimum(model, [1], [0]), 7)).toMatchObject({ objection: /r1 is violated/ });
});

it('lists multipliers that cancel only by the last digit of a third, and lets an earlier report leave that out', () => {
  const free = [-Infinity, Infinity];
  const model = modelOf({ cost: [0, 0], rows: [equal([3, 1], 3), equal([1, 1 / 3], 2)], bounds: [free, free] });
  const multipliers = [-1 / 3, 1];
  const { tolerated } = checkVerdict(model, farkas(multipliers), 7);
  expect(tolerated).toMatchObject([{ kind: 'reduced-cost' }]);
  const report = { proof: { kind: 'farkas', multipliers } };
  expect(checkTolerated(model, report, tolerated, 7)).toEqual({ holds: true, tolerated });
  expect(checkTolerated(model, report, [{ ...tolerated[0], amount: 1e-14 }], 7).holds).toBe(false);
});

describe('a precise sum', () => {
  it('takes numbers as their decimals', () => {
    const sum = new PreciseSum();
    for (const written of [0.1, 0.2, -0.3]) sum.add(written, 1e15);
    expect(Math.abs(sum.total)).toBeLessThanOrEqual(sum.error);
    expect(sum.error).toBeLessThan(1e-15);
  });

  it('takes a double that is no short decimal as it is', () => {
    expect([1 / 3, 0.5, 7, 1e300, 1e-100].map(lostInReading)).toEqual([0, 0, 0, 0, 0]);
  });
});
