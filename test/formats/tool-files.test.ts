import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { runJob } from '../../src/job/job.js';

const FOLDER = new URL('../fixtures/tools/', import.meta.url);

const WORKSHOP = { chairs: 6, tables: 8, loan: -2, stock: -3 };
const COOLING = { heat: -4, flow: 6, base: 2.5, spill: -1.5 };

/** PuLP writes no constant, and glpsol's MPS from MathProg has neither it nor a sense, so those files define other models. */
const ANSWERS = [
  [/^workshop-(highs|pyomo|glpsol\.lp)/, 96, WORKSHOP],
  [/^workshop-pulp/, 96 - 25, WORKSHOP],
  [/^workshop-glpsol.*mps/, 13, { chairs: 8, tables: 1, loan: 12, stock: 5 }],
  [/^cooling-(highs|pyomo|glpsol\.lp)/, -9.5, COOLING],
  [/^cooling-(pulp|glpsol)/, -9.5 + 7.5, COOLING],
];

const reportOf = (key) => runJob({ key, bytes: readFileSync(new URL(key, FOLDER)) }).report;

it.each(readdirSync(FOLDER))('%s gives the answer that it defines', (key) => {
  const [, objective, point] = ANSWERS.find(([pattern]) => pattern.test(key));
  const report = reportOf(key);
  expect(report).toMatchObject({ status: 'optimal', verified: true, objective: expect.closeTo(objective, 9) });
  for (const [name, value] of Object.entries(point)) {
    expect(report.variables.find((variable) => variable.name.includes(name)).value).toBeCloseTo(value, 9);
  }
});

it.each(readdirSync(FOLDER).filter((key) => /\.lp|pyomo/.test(key)))('%s needs no warning', (key) => {
  expect(reportOf(key).warnings).toEqual([]);
});
