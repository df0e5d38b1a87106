import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { runJob } from '../../src/job/job.js';
import { reportSchema } from '../../src/report/schema.js';

const WORKSHOP = readFileSync('samples/workshop.mps');
/** Maximise a whole x with 2x <= 3. */
const INTEGER = 'OBJSENSE MAX\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 2\nRHS\n B r 3\nBOUNDS\n UI B x 9\nENDATA';

function run(key, content, words = '') {
  const output = runJob({ key, bytes: Buffer.from(content), flags: { words, source: 'metadata' } });
  expect(reportSchema.parse(JSON.parse(output.json))).toEqual(output.report);
  return output;
}

/** Minimise the sum of n variables, each at least 1. */
function diagonal(n) {
  const each = (line) => Array.from({ length: n }, (_, k) => line(k)).join('\n');
  const columns = each((k) => ` x${k} c 1 r${k} 1`);
  return `ROWS\n N c\n${each((k) => ` G r${k}`)}\nCOLUMNS\n${columns}\nRHS\n${each((k) => ` B r${k} 1`)}\nENDATA`;
}

describe.each(['tableau', 'sparse'])('with the %s engine', (engine) => {
  it.each(['-n', '-d'])('solves the MPS sample under %s, and shows the matrix and the steps', (route) => {
    const { report, text } = run('workshop.mps', WORKSHOP, `--engine ${engine} -m -t ${route}`);
    expect(report).toMatchObject({ objective: expect.closeTo(1726, 9), solver: { engine }, warnings: [] });
    expect(report.variables.map(({ value }) => value)).toEqual([20, 10, 4, -2].map((x) => expect.closeTo(x, 9)));
    expect(report.input.options?.engine).toEqual({ value: engine, source: 'metadata' });
    // BENCHES rests at 4, and each one costs 150/7: 1726 + 4 * 150/7 = 1811.71.
    expect(text).toMatch(/^OPTIMAL: the maximum is 1726\.[\s\S]*\nobjective +1811\.71 [\s\S]*Each column rests/);
    expect(text).toContain('Step 1 ');
  });

  it('says what it left out of a large model', () => {
    const { text } = run('a.mps', diagonal(500), `--engine=${engine} -m -t`);
    expect(text).toContain('The matrix is left out: it has 251001 cells, and at most 250000 are shown.');
    expect(text).toContain('The matrix after each step is left out');
  });
});

it('hashes a gzipped file as stored', () => {
  const bytes = gzipSync(WORKSHOP);
  const sha256 = createHash('sha256').update(bytes).digest('hex');
  expect(run('A.MPS.GZ', bytes).report).toMatchObject({ status: 'optimal', input: { format: 'mps', sha256 } });
});

it('reads rows as declared and on the primal route, whatever says -i', () => {
  const tall = 'ROWS\n N c\n E r\n G s\nCOLUMNS\n x c 1 r 1\n x s 1\nRHS\n B r 4\nENDATA';
  const { report, text } = run('inequalities/a.mps', tall);
  expect(report).toMatchObject({ objective: 4, warnings: [], solver: { route: 'primal' } });
  expect(report.input).toMatchObject({ rows: { readAs: 'declared' }, options: { inequalities: { value: false } } });
  expect(text).not.toContain('simplex -i');
  expect(run('a.mps', tall, '-i').report).toMatchObject({ objective: 4, warnings: [expect.stringContaining('-i')] });
});

it('refuses --exact for an integer model, and says when it relaxed one', () => {
  expect(run('a.mps', INTEGER, '--exact').report.error?.code).toBe('exact-integer');
  const { report, text } = run('a.mps', INTEGER, '--relax');
  expect(report).toMatchObject({ objective: 1.5, model: { relaxedIntegers: 1 } });
  expect(text).toMatch(/^OPTIMAL: the maximum in the relaxation is 1\.5\.[\s\S]*Warning: This is the relaxation/);
  expect(run('a.mps', WORKSHOP, '--relax').text).not.toContain('relaxation');
});

it("takes options from an LP file's comment, unless they are typed", () => {
  const lp = '\\ simplex --relax --engine sparse\nMaximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd';
  const { report } = run('a.lp', lp, '--engine tableau');
  expect(report).toMatchObject({ objective: 1.5, model: { relaxedIntegers: 1 }, solver: { engine: 'tableau' } });
});

it('refuses a forced tableau that is too large', () => {
  expect(run('a.mps', diagonal(16_000), '--engine tableau').report).toMatchObject({
    status: 'invalid-input',
    error: { code: 'too-large-for-tableau' },
  });
});
