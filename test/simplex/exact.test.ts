import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { Dice } from '../../bench/random.js';
import { readModel, solve } from '../../src/index.js';
import { exactModel } from '../../src/model/exact-model.js';
import { BASIC } from '../../src/model/result.js';
import { gcd, reconstructDenominator } from '../../src/simplex/exact/euclid.js';
import { ExactBasis } from '../../src/simplex/exact/exact-basis.js';
import { integerLp } from '../../src/simplex/exact/integer-lp.js';
import { solveExactly } from '../../src/simplex/exact/solve-exactly.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { FAMILIES, randomModel } from '../support/random-models.js';

const lp = (text) => readModel(Buffer.from(`${text}\nend`), { format: 'lp' });
const exactly = (model, options = {}) => solve(model, { exact: true, ...options });
const sizeOf = (model) => model.cost.length + model.rowLower.length;

/** The exact stage alone, as after a floating-point solve that failed at this basis. */
function fromBasis(model, basis = new Uint8Array(sizeOf(model)), mostSteps = 1000) {
  const limits = { iterations: 0, limit: () => (limits.iterations >= mostSteps ? 'iterations' : undefined) };
  const start = { outcome: { status: 'failed', objective: null, reason: '' }, basis };
  return { ...solveExactly(model, start, limits), steps: limits.iterations };
}

const logicalBasis = (model) => new Uint8Array(sizeOf(model)).fill(1, 0, model.cost.length);

/** H x = (1, 0, ..., 0) for the Hilbert matrix, minimising x1. The corner of H's inverse is n^2. */
function hilbert(n) {
  const row = (i) => Array.from({ length: n }, (_, j) => `${j % 2 ? -1 : 1}/${i + j + 1}`).join(' ');
  const rows = Array.from({ length: n }, (_, i) => `${i === 0 ? 1 : 0} ${row(i)}`);
  return readModel(Buffer.from(`${n} ${n}\n0 -1 ${'0 '.repeat(n - 1)}\n${rows.join('\n')}`), { format: 'sx' });
}

describe('an exact solve', () => {
  it('gives fractions in lowest terms, and the nearest doubles', () => {
    const result = exactly(lp('max\n x + y + 0.1\nst\n 3 x <= 1\n 0.6 y + 0.3 x <= 0.5'));
    expect(result.exact).toEqual({
      kind: 'optimum',
      objective: '11/10',
      values: ['1/3', '2/3'],
      duals: ['1/6', '5/3'],
    });
    expect(result).toMatchObject({ status: 'optimal', objective: 1.1, values: Float64Array.of(1 / 3, 2 / 3) });
  });

  it('is not made unless asked for', () => {
    expect(solve(lp('max\n x\nst\n 3 x <= 1')).exact).toBeUndefined();
  });

  it('takes the numbers of a model built by hand as the decimals that they print as', () => {
    const model = modelOf({ cost: [1, 1], rows: [equal([1, 0], 0.1), equal([0, 1], 0.2), equal([1, 1], 0.3)] });
    expect(exactly(model).exact.objective).toBe('3/10');
  });

  it.each([
    ['infeasible', 'farkas', 'min\n x\nst\n x <= 1\n x >= 1.000000000000000000000001'],
    ['infeasible', 'crossed-bounds', 'min\n x\nst\nbounds\n 1.000000000000000000000001 <= x <= 1'],
    ['unbounded', 'ray', 'max\n 1.000000000000000000000001 x - y\nst\n x - y <= 1'],
    ['optimal', 'optimum', 'max\n x\nst\n x - y <= 0\n y - 0.999999999999999999999999 x <= 1'],
    ['optimal', 'optimum', 'min\n x\nst\n x + 1e-300 y = 1\n y <= 1e-300'],
  ])('finds %s by %s where the digits that decide are beyond a double', (status, kind, text) => {
    expect(exactly(lp(text))).toMatchObject({ status, exact: { kind } });
  });

  it('solves a system that is singular to doubles', () => {
    expect(exactly(hilbert(20)).exact.objective).toBe('400');
  });

  it('gives the largest double for a value beyond their range', () => {
    const { outcome } = fromBasis(lp('max\n x\nst\n 1e-300 x - y <= 0\n 1e-300 y <= 1'));
    expect(outcome).toMatchObject({ objective: Number.MAX_VALUE, exact: { objective: `1${'0'.repeat(600)}` } });
  });

  it.each(FAMILIES)('agrees with floating point on the family %s, from any basis', (family) => {
    for (let seed = 1; seed <= 30; seed++) {
      const model = randomModel(family, seed);
      const dice = new Dice(seed);
      const { status, objective } = solve(model);
      const { outcome } = fromBasis(
        model,
        Uint8Array.from({ length: sizeOf(model) }, () => dice.integer(0, 3)),
      );
      const near = objective === null ? null : expect.closeTo(objective, 8);
      expect(outcome, `seed ${seed}`).toMatchObject({ status, objective: near });
      expect(exactly(model).exact.objective, `seed ${seed}`).toBe(outcome.exact.objective);
    }
  });

  it("does not cycle on Hall and McKinnon's example, where the largest pivot does", () => {
    const rows = [atMost([0.4, 0.2, -1.4, -0.2], 0), atMost([-7.8, -1.4, 7.8, 0.4], 0)];
    const model = modelOf({ sense: 'maximize', cost: [2.3, 2.15, -13.55, -0.4], rows });
    const { outcome, steps } = fromBasis(model, logicalBasis(model));
    expect(outcome.status).toBe('unbounded');
    // The cycle has six steps.
    expect(steps).toBeGreaterThan(6);
  });

  it('takes another prime where its own divides the determinant', () => {
    const prime = 2 ** 24 - 3;
    const model = modelOf({ cost: [1], rows: [atLeast([prime], 1)] });
    expect(fromBasis(model, logicalBasis(model)).outcome.exact.objective).toBe(`1/${prime}`);
  });

  it('stops at the iteration limit, with a basis from which to go on', () => {
    const model = hilbert(8);
    const stopped = fromBasis(model, logicalBasis(model), 3);
    expect(stopped.outcome).toMatchObject({ status: 'limit-reached', limit: 'iterations' });
    expect(stopped.basis.subarray(0, 8).filter((status) => status === BASIC).length).toBeGreaterThan(0);
    expect(fromBasis(model, stopped.basis).outcome.exact.objective).toBe('64');
  });

  it('gives no verdict if the time runs out after floating point has found one', () => {
    const model = hilbert(5);
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now++);
    solve(model, { timeLimit: 1000 });
    const timeLimit = (now + 2) / 1000;
    const [rounded, exact] = [solve(model, { timeLimit }), exactly(model, { timeLimit })];
    clock.mockRestore();
    expect(rounded.status).toBe('optimal');
    expect(exact).toMatchObject({ status: 'limit-reached', limit: 'time', progress: { objective: rounded.objective } });
    expect(exact.exact).toBeUndefined();
  });

  it('asks before its numbers grow', () => {
    const checkSize = (bits) => {
      if (bits > 1000) throw new Error('too long');
    };
    const status = new Uint8Array(40).fill(1, 20);
    const basis = new ExactBasis(integerLp(exactModel(hilbert(20))), status, { checkTime() {}, checkSize });
    expect(() => basis.values()).toThrow('too long');
  });
});

describe("Lehmer's method", () => {
  const long = fc.bigInt(-(2n ** 700n), 2n ** 700n);
  const plainGcd = (a, b) => (b === 0n ? (a < 0n ? -a : a) : plainGcd(b, a % b));

  it("gives Euclid's greatest common divisor", () => {
    const agrees = fc.property(long, long, long, (a, b, c) => gcd(a * c, b * c) === plainGcd(a * c, b * c));
    fc.assert(agrees, { seed: 1 });
  });

  it('reconstructs a fraction from its residue, if the bound admits it', () => {
    // 2^1279 - 1 is prime, and 3 is a unit of it, so 3^-300 is a power of the inverse of 3.
    const modulus = 2n ** 1279n - 1n;
    const residue = (-(7n ** 150n) * ((2n * modulus + 1n) / 3n) ** 300n) % modulus;
    expect(reconstructDenominator(residue, modulus, 2n ** 600n)).toBe(3n ** 300n);
    expect(reconstructDenominator(residue, modulus, 2n ** 450n)).toBeUndefined();
  });
});
