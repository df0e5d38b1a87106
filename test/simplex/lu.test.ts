import { describe, expect, it } from 'vitest';
import { Dice } from '../../bench/random.js';
import { AT_LOWER, BASIC } from '../../src/model/result.js';
import { FactoredLp } from '../../src/simplex/kernel/factored-lp.js';
import { IndexedVector } from '../../src/simplex/kernel/linalg/indexed-vector.js';
import { DenseTail } from '../../src/simplex/kernel/linalg/lu/dense-tail.js';
import { Elimination } from '../../src/simplex/kernel/linalg/lu/elimination.js';
import { SPARSE_KERNEL } from '../../src/simplex/kernel/workspace.js';
import { FACTOR_ENTRIES, ON_REQUEST } from '../../src/simplex/lp/counters.js';
import { largestOf } from '../../src/simplex/lp/run.js';

const upTo = (count) => Array.from({ length: count }, (_, k) => k);
const columnsOf = (rows) => rows[0].map((_, j) => rows.flatMap((row, i) => (row[j] === 0 ? [] : [[i, row[j]]])));

/** Factors these variables of [A I], where each column of A is a list of [row, entry]. */
function factorsOf(m, columns, variables) {
  const n = columns.length;
  const start = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) start[j + 1] = start[j] + columns[j].length;
  const entries = columns.flat();
  const matrix = {
    start,
    index: Int32Array.from(entries, ([i]) => i),
    value: Float64Array.from(entries, ([, a]) => a),
  };
  const zeros = new Float64Array(n + m);
  const basis = new Uint8Array(n + m).fill(AT_LOWER);
  for (const k of variables) basis[k] = BASIC;
  const lp = { n, m, matrix, cost: zeros, lower: zeros, upper: zeros };
  const state = new FactoredLp(lp, { basis, space: SPARSE_KERNEL.inJavaScript });
  const { head, basis: factors } = state;
  const [column, rho] = [new IndexedVector(factors.lu.mostSlots), new IndexedVector(factors.lu.mostSlots)];
  const solved = (b, method) => {
    const v = Float64Array.from(b);
    state[method](v);
    const { index, value, count } = factors.work;
    expect(index.slice(0, count).sort().join()).toBe([...value.keys()].filter((i) => value[i] !== 0).join());
    return v;
  };
  return {
    head,
    lu: factors.lu,
    entries: () => factors.counts[FACTOR_ENTRIES],
    /** The largest entry of B x - b, of B'y - b and of the difference between the two FTRANs, relative to the solutions. */
    residual(b) {
      const [x, y] = [solved(b, 'ftran'), solved(b, 'btran')];
      const [forward, backward] = [[...b], [...b]];
      rho.clear();
      for (let i = 0; i < m; i++) rho.pushUnlessZero(factors.lu.slotOfRow[i], b[i]);
      factors.lu.ftranUnlisted(rho, 0);
      const unlisted = x.map((entry, p) => entry - rho.value[factors.slotOfPosition[p]]);
      head.forEach((k, p) => {
        for (const [i, a] of k < n ? columns[k] : [[k - n, 1]]) {
          forward[i] -= a * x[p];
          backward[p] -= a * y[i];
        }
      });
      return (
        Math.max(...[...forward, ...backward, ...unlisted].map(Math.abs)) / Math.max(1, largestOf(x), largestOf(y))
      );
    },
    /** Brings q in at its largest pivot, unless it is basic or empty. */
    bringIn(q) {
      if (state.status[q] === BASIC || columns[q]?.length === 0) return;
      factors.ftranColumn(q, column);
      const largest = column.largest();
      const p = factors.slotOfPosition.find((slot) => Math.abs(column.value[slot]) === largest);
      factors.lu.btranLeaving(p, rho, factors.dropTolerance);
      const entries = q < n ? columns[q] : [[q - n, 1]];
      const pivot = entries.reduce((sum, [i, a]) => sum + a * rho.value[factors.lu.slotOfRow[i]], 0);
      expect(pivot / column.value[p]).toBeCloseTo(1, 7);
      factors.exchange(p, q, column.value[p]);
      if (factors.isFull() || factors.updatesAreTooCostly()) factors.refactor(ON_REQUEST);
    },
  };
}

const squareFactors = (rows) => factorsOf(rows.length, columnsOf(rows), upTo(rows.length));
const randomRow = (dice, n, density) =>
  Array.from({ length: n }, () => (dice.chance(density) ? dice.integer(-4, 4) : 0));

describe('sparse LU', () => {
  it.each([0.03, 0.15, 1])('solves with B and its transpose at density %d, before and after updates', (density) => {
    for (let seed = 1; seed <= 12; seed++) {
      const dice = new Dice(seed);
      const m = dice.integer(1, 70);
      const columns = columnsOf(upTo(m).map(() => randomRow(dice, 2 * m, density)));
      const factors = factorsOf(m, columns, dice.permutation(3 * m).slice(0, m));
      expect(new Set(factors.head).size).toBe(m);
      for (const q of dice.permutation(3 * m).slice(0, 25)) {
        expect(factors.residual(randomRow(dice, m, dice.pick([0.02, 1]))), `seed ${seed}`).toBeLessThan(1e-10);
        factors.bringIn(q);
      }
    }
  });

  it.each([
    { kind: 'stays sparse', perColumn: 2, longestRun: 200 },
    { kind: 'fills in', perColumn: 3, longestRun: 20 },
  ])('solves with 3,000 rows through 600 updates, where the basis $kind', ({ perColumn, longestRun }) => {
    const m = 3000;
    const dice = new Dice(perColumn);
    const columns = upTo(2 * m).map((j) => {
      const rows = new Set([j % m, ...upTo(perColumn - 1).map(() => dice.integer(0, m - 1))]);
      return [...rows].map((i) => [i, 0.5 + dice.next()]);
    });
    const factors = factorsOf(m, columns, upTo(m));
    let mostUpdates = 0;
    for (let step = 0; step < 600; step++) {
      if (step % 60 === 0) expect(factors.residual(randomRow(dice, m, dice.pick([0.001, 1])))).toBeLessThan(1e-9);
      factors.bringIn(m + step);
      mostUpdates = Math.max(mostUpdates, factors.lu.updates);
    }
    expect(mostUpdates).toBeGreaterThan(longestRun);
  });

  it.each([3, 40])('replaces a dependent column of %d by a logical', (m) => {
    const dice = new Dice(m);
    const rows = upTo(m).map(() => upTo(m - 1).map(() => dice.integer(1, 9)));
    const factors = squareFactors(rows.map((row) => [...row, row[0] + row[1]]));
    expect([...factors.head].filter((k) => k < m)).toHaveLength(m - 1);
    expect(factors.residual(randomRow(dice, m, 1))).toBeLessThan(1e-12);
  });

  it('passes over a tiny pivot, although it would cause the least fill', () => {
    const factors = squareFactors([
      [1e-10, 1, 0, 0],
      [1, 1, 1, 1],
      [0, 1, 2, 3],
      [0, 3, 1, 2],
    ]);
    expect([...factors.head].sort()).toEqual(upTo(4));
    expect(factors.residual([0.3, 0.7, 1.1, 1.3])).toBeLessThan(1e-14);
  });

  it('takes a full submatrix as a dense array only once it is down to 4,096 rows', () => {
    const elimination = new Elimination(4097, 4097);
    const tail = new DenseTail(elimination);
    expect(tail.pays(4097, 4097 ** 2)).toBe(false);
    elimination.addPivot(0, 0, 1);
    expect(tail.pays(4096, 4096 ** 2)).toBe(true);
  });

  it('makes no fill in an arrowhead matrix', () => {
    const m = 600;
    const arrowhead = upTo(m).map((i) => upTo(m).map((j) => (i === j ? 3 : Number(i === 0 || j === 0))));
    expect(squareFactors(arrowhead).entries()).toBe(2 * (m - 1));
  });
});
