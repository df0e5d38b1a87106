import { describe, expect, it } from 'vitest';
import { highs } from '../../bench/highs.js';
import { Dice } from '../../bench/random.js';
import { readModel } from '../../src/formats/index.js';
import { writtenModel } from '../../src/formats/write/write.js';
import { solve } from '../../src/index.js';
import { awkwardModel, CORNER_MODELS, textOf } from '../support/awkward-models.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { oracle } from '../support/oracle.js';

const readBack = (model, format) => readModel(Buffer.from(textOf(model, format)), { format });

function readByHighs(model, format) {
  const data = highs.withModel({ format, data: textOf(model, format) }, (instance) => instance.getLp('csc'));
  return {
    sense: data.sense === -1 ? 'maximize' : 'minimize',
    constant: data.offset,
    cost: data.colCost,
    columnLower: data.colLower,
    columnUpper: data.colUpper,
    rowLower: data.rowLower,
    rowUpper: data.rowUpper,
    matrix: { start: data.matrix.starts, index: data.matrix.indices, value: data.matrix.values },
  };
}

const verdictOf = ({ status, objective }) => (status === 'optimal' ? objective : status);
const near = (verdict) => (typeof verdict === 'number' ? expect.closeTo(verdict, 7) : verdict);

describe.each(['mps', 'lp'])('a model written as %s', (format) => {
  it('keeps its verdict, read by us and by HiGHS', () => {
    for (let seed = 1; seed <= 200; seed++) {
      const model = awkwardModel(seed);
      const expected = near(verdictOf(oracle(model)));
      const [ours, theirs] = [readBack(model, format), readByHighs(model, format)];
      expect(verdictOf(oracle(ours)), `seed ${seed}`).toEqual(expected);
      expect(verdictOf(oracle(theirs)), `seed ${seed}`).toEqual(expected);
      expect([...theirs.cost], `seed ${seed}`).toEqual([...ours.cost]);
    }
  });

  it.each(CORNER_MODELS)('keeps its verdict with %s', (_, model, verdict) => {
    expect(verdictOf(solve(readBack(model, format)))).toEqual(near(verdict));
    expect(verdictOf(oracle(readByHighs(model, format)))).toEqual(near(verdict));
  });

  it('comes back to the last bit', () => {
    for (let seed = 1; seed <= 100; seed++) {
      const dice = new Dice(seed);
      const number = () => (dice.pick([-1, 1]) * dice.integer(1, 1e9) * 10 ** dice.integer(-25, 9)) / dice.pick([1, 7]);
      const numbers = () => Array.from({ length: 9 }, number);
      const rows = [atMost, atLeast, equal].map((row) => row(numbers(), number()));
      const bounds = numbers().map((lower) => [lower, dice.pick([lower, Infinity, 2 * Math.abs(lower)])]);
      const model = modelOf({ cost: numbers(), rows, bounds, sense: dice.pick(['minimize', 'maximize']) });
      expect({ ...readBack(model, format), name: model.name }, `seed ${seed}`).toEqual({ ...model, warnings: [] });
    }
  });

  it('keeps both sides of a range to the last bit', () => {
    const sides = [-1e17, -7.3, -0.1, 1e-9, 0.3, 1 / 3, 2.2, 1e15];
    for (const [k, lower] of sides.entries()) {
      for (const upper of sides.slice(k + 1)) {
        const { rowLower, rowUpper } = readBack(modelOf({ cost: [1], rows: [[lower, [1], upper]] }), format);
        expect([Math.max(...rowLower), Math.min(...rowUpper)]).toEqual([lower, upper]);
      }
    }
  });

  it('keeps the names that it can, and says what it changed', () => {
    const model = { ...modelOf({ cost: [1, 1, 1, 1], constant: 2 }), columnNames: ['a b', 'a_b', 'a_b', 'CONSTANT'] };
    expect(readBack(model, format).columnNames).toEqual(['a_b_2', 'a_b', 'a_b_3', 'CONSTANT', 'CONSTANT_2']);
    expect(writtenModel(model, format).notes).toEqual([
      expect.stringContaining('cost of CONSTANT_2'),
      expect.stringContaining('2. For example, "a b" is now "a_b_2"'),
    ]);
  });

  it('warns of a limit that would be read as infinite', () => {
    const { notes } = writtenModel(modelOf({ cost: [-1], rows: [atMost([1], 1e25)] }), format);
    expect(notes).toEqual([expect.stringContaining('1e20')]);
  });
});
