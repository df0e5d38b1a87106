import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { afterAll, expect, it } from 'vitest';
import { workspace } from '../support/batch-cli.js';
import { decisionsIn } from '../support/summaries.js';
import { startTestPipeline } from '../support/test-pipeline.js';

const pipeline = await startTestPipeline();
afterAll(() => pipeline.stop());
const { endpoint, inputBucket, resultsBucket } = pipeline;
const BUCKETS = ['--input-bucket', inputBucket, '--results-bucket', resultsBucket, '--endpoint-url', endpoint];

const plan = (name, wood) => `Maximize\n 3 ${name}\nSubject To\n wood: ${name} <= ${wood}\n order: ${name} >= 1\nEnd\n`;
const MODELS = { 'm/s10.lp': plan('x(1,2)', 10), 'm/s2.lp': plan('y', 2), 'm/s3.lp': plan('y', 0) };
const COLUMNS = ['--values', 'y', '--values', 'x(1,*', '--duals', 'wood'];
const TABLE = [
  ['name', 'message', 'value:y', 'value:x(1,2)', 'dual:wood'],
  ['s2.lp', '', '2', '', '3'],
  ['s3.lp', 'Conflict: Row order asks for 1 more than row wood allows.', '', '', ''],
  ['s10.lp', '', '', '10', '3'],
];
const tableOf = (csv) => parse(csv).map((cells) => [cells[1], cells[11], ...cells.slice(15)]);

it('solve writes the chosen columns, and warns of a glob that matches nothing', async () => {
  const { run, path } = workspace(MODELS);
  const { code, stderr } = await run(['solve', 'm', '--out', 'out', ...COLUMNS, '--duals', 'steel']);
  expect([code, tableOf(readFileSync(path('out/summary.csv')))]).toEqual([0, TABLE]);
  expect(stderr).toContain('warning: --duals "steel" matches no row');
  expect(await run(['solve', 'm', ...COLUMNS])).toMatchObject({ code: 2, stderr: expect.stringContaining('--out') });
});

it('submit, the batch function and fetch write the same columns, and other globs solve nothing again', async () => {
  const { run, path } = workspace(MODELS);
  const saved = (folder) => tableOf(readFileSync(path(`${folder}/summary.csv`)));
  const submit = (...more) => run(['submit', 'm', '--batch', 'night', '--json', ...more, ...BUCKETS]);
  await submit('--wait');
  expect(JSON.parse((await submit('--out', 'out', ...COLUMNS)).lines[0]).sent).toBe(0);
  expect(saved('out')).toEqual(TABLE);
  const stored = async () => tableOf(await (await fetch(`${endpoint}/${resultsBucket}/night/summary.csv`)).text());
  await expect.poll(stored, { timeout: 30_000 }).toEqual(TABLE);
  await run(['fetch', 'night', '--out', 'same', ...BUCKETS]);
  expect(saved('same')).toEqual(TABLE);
  await run(['fetch', 'night', '--out', 'other', '--duals', 'o*', ...BUCKETS]);
  expect(saved('other')[0]).toEqual(['name', 'message', 'dual:order']);
});

it('solve refuses more columns than a spreadsheet has, and still saves every decision', async () => {
  const names = Array.from({ length: 16_001 }, (_, at) => `x${at}`);
  const bounds = names.map((name) => ` ${name} = 1\n`).join('');
  const { run, path } = workspace({ 'wide.lp': `Minimize\n x0\nSubject To\n r: x0 <= 2\nBounds\n${bounds}End\n` });
  const { code, stderr } = await run(['solve', 'wide.lp', '--out', 'out', '--values', '*']);
  expect([code, stderr]).toEqual([
    expect.toSatisfy((one) => one > 0),
    expect.stringMatching(/error: .*table of decisions/),
  ]);
  const saved = await decisionsIn('.parquet', readFileSync(path('out/decisions/001.parquet')));
  expect(saved.map(({ name }) => name)).toEqual(names);
});

it('says when the folder holds reports of another run', async () => {
  const { run } = workspace({ ...MODELS, 'out/notes.json': '{}' });
  expect((await run(['solve', 'm', '--out', 'out'])).stderr).not.toContain('warning');
  expect((await run(['solve', 'm/s2.lp', 'm/s3.lp', '--out', 'out'])).stderr).toMatch(
    /warning: out also holds 1 report that is not of this run: out.s10\.lp\.json/,
  );
});
