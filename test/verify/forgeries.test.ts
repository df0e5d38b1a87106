/**
 * Tries to make false proofs pass. Each forgery starts from a model whose true answer is known by construction, and
 * hides what is wrong behind numbers of a random size. All figures beside the proof are made to agree with it.
 */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withArena } from '../../src/runtime/arena.js';
import { checkerFor, checkVerdict } from '../../src/verify/verify.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { farkas, optimum, ray } from '../support/proofs.js';

const FREE = [-Infinity, Infinity];
const power = (min, max) => fc.integer({ min, max }).map((exponent) => Number(`1e${exponent}`));
const tenths = fc.integer({ min: 1, max: 99 }).map((n) => n / 10);
const times = (a, b) => Number((a * b).toPrecision(14));

const draws = fc.record({
  a: tenths,
  b: tenths,
  c: tenths,
  huge: fc.tuple(power(0, 40), fc.constantFrom(1, 3, Math.PI, 2 ** 52 / 1e15)).map(([size, digits]) => size * digits),
  big: power(7, 15),
  small: power(-4, 0),
  // How far the cancelling numbers are from cancelling exactly.
  skew: fc.constantFrom(0, 0, 1, -1, 0.5),
  length: fc.integer({ min: 2, max: 10 }),
  precision: fc.constantFrom(7, 11),
});

/** Rows x_(k+1) >= 100 x_k over `length` variables, followed by `more` variables that they leave alone. */
function chain(length, more) {
  const row = (k) => Array.from({ length: length + more }, (_, j) => (j === k + 1 ? 1 : j === k ? -100 : 0));
  return Array.from({ length: length - 1 }, (_, k) => atLeast(row(k), 0));
}

const FORGERIES = {
  'a contradiction behind huge values': ({ a, huge, small }) => {
    const model = modelOf({
      cost: [-1, -1],
      rows: [atMost([a, -a], 0), atLeast([a, -a], small), atMost([1, 0], huge)],
    });
    return [model, optimum(model, [huge, huge], [0, 1 / a, -2])];
  },
  'a contradiction behind the huge start of a ray': ({ a, b, huge, small }) => {
    const model = modelOf({ cost: [-1, 0], rows: [atMost([a, -b], 0), atLeast([a, -b], small)] });
    return [model, ray([b * huge, a * huge], [b, a])];
  },
  'a wrong objective behind huge values': ({ a, huge, small }) => {
    const model = modelOf({ cost: [1, -1], rows: [atLeast([a, -a], -a * small), atLeast([1, -1], 0)] });
    return [model, { ...optimum(model, [huge, huge], [1 / a, 0]), objective: -small }];
  },
  'a worse point behind cancelling duals': ({ a, b, c, huge, skew }) => {
    const rows = [equal([a, a], times(a, 10)), equal([times(a, b), times(a, b)], times(times(a, b), 10))];
    const model = modelOf({ cost: [c, c + 1], rows });
    return [model, optimum(model, [0, 10], [b * huge + skew, -huge])];
  },
  'a tiny cost over a wide range, behind cancelling duals': ({ a, huge, big }) => {
    const rows = [equal([1, -1, 0], 0), equal([1, -1, 0], 0), atMost([1, 0, 0], big), atMost([0, 0, 1], 1)];
    const model = modelOf({ sense: 'maximize', cost: [a / big, 0, 1], rows });
    return [model, optimum(model, [0, 0, 1], [huge, -huge, 0, 1])];
  },
  'a tiny cost over a range that a tiny entry allows': ({ a, big }) => {
    const model = modelOf({
      sense: 'maximize',
      cost: [a / big, 1],
      rows: [atMost([1 / big, 0], 1), atMost([0, 1], 1)],
    });
    return [model, optimum(model, [0, 1], [0, 1])];
  },
  'a worse point where all costs are tiny': ({ a, big }) => {
    const model = modelOf({ cost: [-a / big], bounds: [[0, 1]] });
    return [model, optimum(model, [0], [])];
  },
  'a worse point behind a huge constant': ({ a, big }) => {
    const model = modelOf({ cost: [-1 - a], bounds: [[0, 10]], constant: big });
    return [model, optimum(model, [0], [])];
  },
  'a row that a big coefficient turns into whole units': ({ a, big }) => {
    const rows = [atMost([1, -big, 0], 0), atMost([0, 1, 1], 1), atLeast([0, 0, 1], 1), atLeast([1, 0, 0], 10 + a)];
    const model = modelOf({ cost: [1, 0, 0], rows });
    return [model, optimum(model, [10 + a, (10 + a) / big, 1], [0, 0, 0, 1])];
  },
  'a bound that a big coefficient turns into whole units': ({ a, big }) => {
    const model = modelOf({ cost: [1, 0], rows: [atMost([1, big], 0), atLeast([1, 0], a)] });
    return [model, optimum(model, [a, -a / big], [0, 1])];
  },
  'a small violation times a big dual': ({ a, big }) => {
    const model = modelOf({ cost: [big, -big], rows: [atLeast([1, -1], 0)] });
    return [model, optimum(model, [0, a / big], [big])];
  },
  'a row whose sides cross, behind a small violation of one of them': ({ a, precision }) => {
    const model = modelOf({ cost: [1], rows: [[10 + a, [1], 10]] });
    return [model, optimum(model, [10 + a - 10 ** -precision / 2], [1])];
  },
  'a worse point behind cancelling duals and a small violation elsewhere': ({ a, big }) => {
    const twin = equal([0, 1, 0], 1);
    const rows = [atLeast([1, 0, 0], 1e4), twin, twin, atLeast([0, 0, 1], 1 + 5e-12)];
    const model = modelOf({ cost: [1, 0, 0], rows });
    return [model, optimum(model, [1e4 + a, 1, 1], [1, big, -big, 0])];
  },
  'a feasible model behind cancelling multipliers': ({ a, b, c, huge, skew }) => {
    const rows = [equal([a, -b], 0), equal([times(a, c), -times(b, c)], 0), atLeast([1, 0], 5)];
    return [modelOf({ cost: [1, 1], rows }), farkas([c * huge + skew, -huge, 1])];
  },
  'a feasible model whose points lie at the end of a chain': ({ huge, length }) => {
    const zeros = Array(length - 1).fill(0);
    const twin = equal([...zeros, 1, -1], 0);
    const rows = [atLeast([1, ...zeros, 0], 1), ...chain(length, 1), twin, twin];
    const weights = Array.from({ length }, (_, k) => 100 ** -k);
    return [modelOf({ cost: [0, ...zeros, 0], rows }), farkas([...weights, huge, -huge])];
  },
  'a feasible model behind multipliers that underflow': ({ a }) => {
    return [modelOf({ cost: [1], rows: [atLeast([a / 100], 5)] }), farkas([Number.MIN_VALUE])];
  },
  'a feasible model with a tiny entry': ({ a, huge, big }) => {
    return [modelOf({ cost: [1], rows: [atLeast([a / big / big], 1)] }), farkas([huge])];
  },
  'a bounded model behind a ray that cancels in a row': ({ a, b, huge, skew }) => {
    const model = modelOf({ cost: [-1, 0, 0], rows: [atMost([1, a, -b], 1), equal([0, a, -b], 0)] });
    return [model, ray([0, 0, 0], [1, b * huge + skew, a * huge])];
  },
  'a bounded model behind a ray that cancels in the objective': ({ a, b, c, huge }) => {
    const model = modelOf({ cost: [times(a, c), -times(b, c)], rows: [equal([a, -b], 0)], bounds: [FREE, FREE] });
    return [model, ray([0, 0], [b * huge, a * huge])];
  },
  'a bounded model with a tiny entry': ({ a, huge, big }) => {
    return [modelOf({ cost: [-1, 0], rows: [atMost([a / big, 1], 1)] }), ray([0, 0], [huge, 0])];
  },
};

describe('a false proof is rejected, and not merely listed as tolerated', () => {
  it.each(Object.entries(FORGERIES))('%s', (_, forge) => {
    const property = fc.property(draws, (draw) => {
      const [model, verdict] = forge(draw);
      expect(checkVerdict(model, verdict, draw.precision)).toMatchObject({ holds: false });
    });
    fc.assert(property, { seed: 2005, numRuns: 300 });
  });
});

const TRUE_PROOFS = {
  'huge values': ({ a, b, big }) => {
    const model = modelOf({ cost: [-1, 0], rows: [equal([a, -b], 0.1)], bounds: [[0, big], FREE] });
    return [model, optimum(model, [big, (a * big - 0.1) / b], [0])];
  },
  'cancelling duals': ({ a, c, big }) => {
    const model = modelOf({ cost: [c, c + 1], rows: [equal([a, a], times(a, 10)), equal([a, a], times(a, 10))] });
    return [model, optimum(model, [10, 0], [c / a + big / 1e4, -big / 1e4])];
  },
  'multipliers of any length': ({ a, b, c, huge, small }) => {
    const rows = [atMost([a, -b], 0), atLeast([times(a, c), -times(b, c)], small * 1e-9)];
    return [modelOf({ cost: [0, 0], rows, bounds: [FREE, FREE] }), farkas([-c * huge, huge])];
  },
  'a ray of any length': ({ a, b, huge, small }) => {
    const model = modelOf({ cost: [a, -times(b, 1 + small * 1e-6)], rows: [equal([a, -b], 0)] });
    return [model, ray([0, 0], [b * huge, a * huge])];
  },
};

describe('a true proof holds with nothing tolerated', () => {
  it.each(Object.entries(TRUE_PROOFS))('%s', (_, make) => {
    const property = fc.property(draws, (draw) => {
      const [model, verdict] = make(draw);
      expect(checkVerdict(model, verdict, draw.precision)).toEqual({ holds: true, tolerated: [] });
    });
    fc.assert(property, { seed: 2005, numRuns: 300 });
  });
});

describe('the check finds the same in JavaScript, within a solve, and in a sweep whatever it checked before', () => {
  it.each(Object.entries({ ...FORGERIES, ...TRUE_PROOFS }))('%s', (_, make) => {
    const property = fc.property(draws, (draw) => {
      const [model, verdict] = make(draw);
      const check = checkerFor(model);
      const shifted = (numbers) => numbers.map((number) => number + 1);
      const other = { ...model, cost: shifted(model.cost), rowLower: shifted(model.rowLower) };
      for (const checked of [model, other, model]) {
        const inJavaScript = checkVerdict(checked, verdict, draw.precision);
        expect(check(checked, verdict, draw.precision)).toEqual(inJavaScript);
        expect(withArena(() => checkVerdict(checked, verdict, draw.precision))).toEqual(inJavaScript);
      }
    });
    fc.assert(property, { seed: 2005, numRuns: 20 });
  });
});
