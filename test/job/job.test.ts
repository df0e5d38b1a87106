import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runJob, unsolvedJob } from '../../src/job/job.js';
import { reportSchema } from '../../src/report/schema.js';

const sample = (key) => readFileSync(new URL(`../../samples/${key}`, import.meta.url));
const EXAMPLE = sample('inequalities/example2.sx').toString();
const metadata = (words) => ({ words, source: 'metadata' });

function run(key, content, rest = {}) {
  const output = runJob({ key, bytes: Buffer.from(content), ...rest });
  expect(reportSchema.parse(JSON.parse(output.json))).toEqual(output.report);
  return output;
}

describe('the samples', () => {
  it.each([
    ['example1.sx', -33, [4, 4, 0, 0, 4]],
    ['inequalities/example2.sx', -33, [4, 4, 0]],
    ['diet.sx', 2.45, [3, 10, 0, 13 / 6]],
    ['blending.sx', 16202 / 3, [400, 1000 / 3, 220, 140 / 3, 0, 0]],
    ['transport.sx', 630, [30, 0, 20, 0, 40, 30]],
  ])('%s has the minimum %d', (key, objective, values) => {
    const { report, text } = run(key, sample(key));
    expect(report).toMatchObject({ status: 'optimal', verified: true, error: null, warnings: [] });
    expect(report.objective).toBeCloseTo(objective, 9);
    expect(report.variables.map(({ value }) => value)).toEqual(values.map((value) => expect.closeTo(value, 9)));
    expect(text).toMatch(/^OPTIMAL: the minimum is /);
  });

  it.each([
    ['inequalities/overbooked.sx', 'infeasible', 'farkas', /^INFEASIBLE.* R1: 4 tables \+ 2 chairs <= 200\n/s],
    ['inequalities/unlimited-resale.sx', 'unbounded', 'ray', /^UNBOUNDED.*\nbought /s],
  ])('%s is %s', (key, status, kind, words) => {
    const { report, text } = run(key, sample(key));
    expect(report).toMatchObject({ status, verified: true, objective: null, variables: [], proof: { kind } });
    expect(text).toMatch(words);
  });
});

describe('options', () => {
  it('each come from the first source that names them', () => {
    const { report, text } = run('inequalities/a.sx', `# simplex -m3 -p9\n${EXAMPLE}`, { flags: metadata('  -p6') });
    expect(report.input.options).toEqual({
      matrixDigits: { value: 3, source: 'comment' },
      timeLimit: { value: null, source: 'default' },
      explain: { value: true, source: 'default' },
      exact: { value: false, source: 'default' },
      relax: { value: false, source: 'default' },
      engine: { value: null, source: 'default' },
      precision: { value: 6, source: 'metadata' },
      inequalities: { value: true, source: 'folder' },
      route: { value: 'dual', source: 'default' },
      trace: { value: false, source: 'default' },
    });
    expect(text).toMatch(/read as inequalities \(<=\), because the file is in a folder.*\nobjective +-33\.000 /s);
  });

  it.each([
    ['a/Inequalities/b/c.sx', -33],
    ['a\\inequalities\\c.sx', -33],
    ['inequalities/../c.sx', -47 / 3],
    ['no-inequalities/inequalities.sx', -47 / 3],
  ])('follow the path %s', (path, objective) => {
    expect(run('c.sx', EXAMPLE, { path }).report.objective).toBeCloseTo(objective, 9);
  });

  it('choose the route only with -i', () => {
    expect(run('a.sx', EXAMPLE, { flags: metadata('-i') }).report.solver.route).toBe('dual');
    expect(run('a.sx', EXAMPLE, { flags: metadata('-i -n') }).report.solver.route).toBe('primal');
    expect(run('a.sx', EXAMPLE, { flags: metadata('-d') }).report).toMatchObject({
      solver: { route: 'primal' },
      warnings: ['The option -d has no effect without -i.', expect.stringContaining('more rows than variables')],
    });
  });

  it('set the precision of the verdict', () => {
    const statusWith = (words) => run('a.sx', '1 2 0 1 1 1 -1.000000001 -1', { flags: metadata(words) }).report.status;
    expect([statusWith('-i'), statusWith('-i -p6')]).toEqual(['infeasible', 'optimal']);
  });
});

describe('a job with no verdict', () => {
  it('names the place of bad input', () => {
    const content = '1 1\n0 1\n2 O.5';
    const { report, text } = run('a.sx', content);
    expect(report).toMatchObject({ status: 'invalid-input', error: { code: 'not-a-number', line: 3, column: 3 } });
    expect(report.input.sha256).toBe(createHash('sha256').update(content).digest('hex'));
    expect(text).toMatch(/^INVALID INPUT.*\nline 3, column 3: Found "O.5"/);
  });

  it('answers bad flags and an unknown suffix', () => {
    expect(run('a.sx', EXAMPLE, { flags: metadata('-x') }).report.error.message).toMatch(/metadata: Found "-x"/);
    expect(run('a.pdf', EXAMPLE).report.error.code).toBe('unknown-format');
  });

  it("carries the pipeline's own refusal and upload", () => {
    const upload = { etag: 'e', lastModified: '2026-01-01T00:00:00.000Z' };
    const error = { code: 'crashed', message: 'The solver ended early.' };
    const { json, text } = unsolvedJob({ key: 'a.sx', upload }, 'failed', error);
    expect(reportSchema.parse(JSON.parse(json))).toMatchObject({ status: 'failed', error, input: { upload } });
    expect(text).toContain(error.message);
  });
});

it('keeps control characters in keys and names out of both reports', () => {
  const name = 'x\x1b[2J\x9b\u202e';
  const { report, text, json } = run('a\nOPTIMAL\x07.sx', `1 1 0 1 2 1 ${name}`, { flags: metadata('-m -t') });
  expect(report.variables[0].name).toBe(name);
  expect(text).toContain('a\\u000aOPTIMAL\\u0007.sx');
  expect(text + json).toMatch(/^[ -~\n]+$/);
});
