import { expect, it } from 'vitest';
import { readModel, writeModel } from '../../src/formats/index.js';
import { verbatimText } from '../../src/formats/write/write.js';
import { tableCellsOf } from '../../src/library/sweep-table.js';

const MODEL = readModel(
  `Maximize
 gain: 3 a + 2 b - c + d - 10
Subject To
 wood: 2 <= a + b - c <= 10
 obj: a + 2 b + d <= 30
Bounds
 -inf <= c <= 4
 d <= 1
Generals
 a c d
End`,
  { format: 'lp' },
);

it.each(['mps', 'lp'] as const)('keeps the integer variables and their bounds in %s', (format) => {
  const { integer = [], columnUpper, columnLower } = readModel(writeModel(MODEL, { format }), { format });
  expect([...integer]).toEqual([1, 0, 1, 1, 0]);
  expect([...columnLower]).toEqual([0, 0, -Infinity, 0, 1]);
  expect([...columnUpper]).toEqual([Infinity, Infinity, 4, 1, 1]);
});

it.each(['mps', 'lp'] as const)('gives back the very same model from its verbatim %s', (format) => {
  const model = { ...MODEL, columnNames: ['oak chairs', 'Zürich-1', '2', '100%41'], rowNames: ['RHS', 'obj'] };
  expect({ ...readModel(verbatimText(model, format), { format }), name: '' }).toEqual(model);
});

it('refuses what a format cannot hold', () => {
  expect(() => writeModel(MODEL, { format: 'sx' as never })).toThrow(/options.format/);
  const free = { ...MODEL, rowUpper: Float64Array.of(10, Infinity) };
  expect(() => verbatimText(free, 'mps')).toThrow(/"obj" exactly. Use LP/);
  expect(readModel(verbatimText(free, 'lp'), { format: 'lp' }).rowUpper).toEqual(free.rowUpper);
});

it("writes a sweep's scenario as the cells of a table", () => {
  const cells = (scenario) => tableCellsOf(() => 's', scenario);
  const objective = { sense: 'minimize', terms: { a: 1 } };
  expect(cells({ upper: { a: Infinity }, times: { coef: { wood: { '*': 1.1 } } }, objective })).toEqual([
    ['upper:a', 'Infinity'],
    ['times:coef:wood:*', '1.1'],
    ['objective', 'min a'],
  ]);
  expect(cells({})).toEqual([['', '']]);
  expect(() => cells({ objective: { ...objective, terms: { a: 2 } } })).toThrow(/s.objective.terms/);
});
