import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { decisionsBody, decisionsPath } from '../../src/report/decisions/files.js';
import { planOf } from '../../src/report/decisions/plan.js';
import { decisionsIn, row } from '../support/summaries.js';

it('writes a plan that spans row groups, with more names than two bytes can number', async () => {
  const columnNames = Array.from({ length: 70_000 }, (_, j) => `x${j}`);
  const rows = Array.from({ length: 8 }, (_, at) => ({
    ...row(`m${at}`),
    plan: planOf({ columnNames, rowNames: [] }, { values: columnNames.map((_, j) => j + at + 1) }),
  }));
  const lines = await decisionsIn(decisionsPath('parquet'), await buffer(decisionsBody('parquet', [rows])));
  expect(lines).toHaveLength(560_000);
  const isRight = ({ number, model, name, value }, at) =>
    number === Math.floor(at / 70_000) + 1 &&
    model === `m${number - 1}` &&
    name === `x${at % 70_000}` &&
    value === (at % 70_000) + number;
  expect(lines.findIndex((line, at) => !isRight(line, at))).toBe(-1);
});
