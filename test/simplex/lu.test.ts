import { describe, expect, it } from 'vitest';
import { Dice } from '../../bench/random.js';
import { AT_LOWER, BASIC } from '../../src/model/result.js';
import { FactoredBasis } from '../../src/simplex/kernel/factored-basis.js';
import { SparseVector } from '../../src/simplex/kernel/linalg/sparse-vector.js';
import { BasisState } from '../../src/simplex/lp/basis-state.js';
import { FACTOR_ENTRIES } from '../../src/simplex/lp/counters.js';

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
  const state = new BasisState({ n, m, matrix, cost: zeros, lower: zeros, upper: zeros }, basis);
  const algebra = new FactoredBasis(state);
  algebra.refactor();
  const { head } = state;
  const [column, row] = [new SparseVector(m), new SparseVector(n + m)];
  const solved = (b, method) => {
    const v = new SparseVector(m);
    v.value.set(b);
    v.relist();
    algebra[method](v);
    expect(v.index.slice(0, v.count).sort().join()).toBe([...v.value.keys()].filter((i) => v.value[i] !== 0).join());
    return v;
  };
  return {
    head,
    algebra,
    entries: () => algebra.counts[FACTOR_ENTRIES],
    /** The largest entry of B x - b and of B'y - b, relative to the solutions. */
    residual(b) {
      const [x, y] = [solved(b, 'ftran'), solved(b, 'btran')];
      const [forward, backward] = [[...b], [...b]];
      head.forEach((k, p) => {
        for (const [i, a] of k < n ? columns[k] : [[k - n, 1]]) {
          forward[i] -= a * x.value[p];
          backward[p] -= a * y.value[i];
        }
      });
      return Math.max(...[...forward, ...backward].map(Math.abs)) / Math.max(1, x.largest(), y.largest());
    },
    /** Brings q in at its largest pivot, unless it is basic or empty. */
    bringIn(q) {
      if (state.status[q] === BASIC || columns[q]?.length === 0) return;
      algebra.column(q, column);
      const largest = column.largest();
      const p = column.value.findIndex((entry) => Math.abs(entry) === largest);
      algebra.row(p, row);
      expect(row.value[q] / column.value[p]).toBeCloseTo(1, 7);
      const usable = algebra.pivot(p, q, column, row);
      state.exchange(p, q, AT_LOWER);
      if (!usable) algebra.refactor();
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
      mostUpdates = Math.max(mostUpdates, factors.algebra.updates);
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

  it('makes no fill in an arrowhead matrix', () => {
    const m = 600;
    const arrowhead = upTo(m).map((i) => upTo(m).map((j) => (i === j ? 3 : Number(i === 0 || j === 0))));
    expect(squareFactors(arrowhead).entries()).toBe(2 * (m - 1));
  });
});
