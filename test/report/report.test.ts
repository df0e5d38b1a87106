import { expect, it } from 'vitest';
import { readModel } from '../../src/formats/index.js';
import { reportJson, solvedReport } from '../../src/report/json.js';
import { fixed, manualNumber } from '../../src/report/layout.js';
import { reportSchema } from '../../src/report/schema.js';
import { matrixLines, traceLines } from '../../src/report/tableau.js';
import { reportText } from '../../src/report/text.js';

const modelOf = (text) => readModel(Buffer.from(text), { format: 'sx' });

it.each([
  [0.125, 2, '0.12'],
  [0.375, 2, '0.38'],
  [-2.5, 0, '-2'],
  [2 ** -13, 12, '0.000122070312'],
  [-1e-14, 12, '0.000000000000'],
  [-1e23, 2, '-99999999999999991611392.00'],
  [1e21, 0, '1000000000000000000000'],
])('prints %d with %d decimals as %s', (value, digits, text) => expect(fixed(value, digits)).toBe(text));

it('prints a value below the precision as zero', () => {
  expect([manualNumber(-9e-7, 6), manualNumber(1e-6, 6)]).toEqual([' 0.000000000000', ' 0.000001000000']);
});

it.each([
  [
    { status: 'limit-reached', limit: 'time', progress: { objective: -0, violation: Infinity } },
    /^LIMIT REACHED.*time limit was reached after 3 iterations/s,
  ],
  [{ status: 'failed', reason: 'The gap is 2.' }, /^FAILED.*\nThe gap is 2\./],
])('reports %j with no verdict, as valid JSON', (outcome, text) => {
  const model = modelOf('1 0 0 1');
  const result = { ...outcome, objective: null, engine: 'tableau', route: 'primal', iterations: 3 };
  const input = { key: 'a.sx', sha256: null, format: 'sx', options: null, rows: null };
  const report = solvedReport({ input, warnings: [], model, result, seconds: 1 });
  expect(reportSchema.parse(JSON.parse(reportJson(report)))).toEqual(report);
  expect(report).toMatchObject({ status: outcome.status, verified: false, objective: null, proof: null });
  expect(reportText(report, { model, result })).toMatch(text);
});

it('says what it left out of the matrix and the trace', () => {
  const model = modelOf(`500 500 ${'0 '.repeat(501 * 501)}`);
  expect(matrixLines(model, {}, 2)).toEqual([expect.stringContaining('left out: it has 251001 cells')]);
  const trace = traceLines(model, { trace: { steps: [], omittedSteps: 7 } }, null).join('\n');
  expect(trace).toMatch(/after each step is left out.*7 further steps/s);
});
