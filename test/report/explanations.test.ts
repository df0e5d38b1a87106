import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { explain } from '../../src/analysis/explain.js';
import { explanationTime } from '../../src/job/explanation.js';
import { runJob } from '../../src/job/job.js';
import { briefOf } from '../../src/report/brief.js';
import { MOST_EXPLAINED } from '../../src/report/explained.js';
import { reportSchema } from '../../src/report/schema.js';

vi.mock('../../src/analysis/explain.js', { spy: true });
const actual = await vi.importActual('../../src/analysis/explain.js');

function run(key, content = readFileSync(`samples/${key}`), words = '') {
  const output = runJob({ key, bytes: Buffer.from(content), flags: { words, source: 'metadata' } });
  expect(reportSchema.parse(JSON.parse(output.json))).toStrictEqual(JSON.parse(JSON.stringify(output.report)));
  return output;
}
const near = (value) => expect.closeTo(value, 9);
const numbered = (count, make) => Array.from({ length: count }, (_, i) => make(i + 1));
const OVERBOOKED = 'inequalities/overbooked.sx';

describe.each(['tableau', 'sparse'])('from the %s engine', (engine) => {
  const sample = (key) => run(key, undefined, `--engine ${engine}`);

  it('gives slacks, prices and ranges, and signs an .sx cost in the text as it was typed', () => {
    const { report, text } = sample('diet.sx');
    expect(report.explanation).toEqual({ complete: true });
    expect(report.constraints.map(({ binding }) => binding)).toEqual([true, false, false, true, true]);
    expect(report.constraints[0]).toMatchObject({ slack: 0, rightHandSideRange: { lower: null, upper: near(-1905) } });
    expect(report.constraints[1]).toMatchObject({ rightHandSide: -80, slack: near(19 / 3) });
    expect(report.variables[2]).toMatchObject({ cost: 0.6, costRange: { lower: near(0.375), upper: null } });
    expect(text).toMatch(/^eggs +0\.225 +-0\.6 +-inf +-0\.375$/m);
    expect(text).not.toContain('*');
  });

  it('writes out a conflict', () => {
    const { report, text } = sample(OVERBOOKED);
    expect(report.conflict).toMatchObject({
      irreducible: true,
      members: [
        { of: 'row', index: 0, name: 'R1', side: 'upper', limit: 200 },
        { name: 'R3', limit: -30 },
        { name: 'R4', limit: -50 },
      ],
    });
    expect(text).toMatch(/-tables <= -30\n.* -chairs <= -50\n.*4 tables \+ 2 chairs <= 200\n\nLeave out any one/);
  });

  it('says what runs away', () => {
    const { report, text } = sample('inequalities/unlimited-resale.sx');
    const { variables, objectiveRate } = report.runaway;
    expect(variables.map(({ name, rate }) => [name, objectiveRate / rate])).toEqual([
      ['bought', near(-3)],
      ['sold', near(-3)],
    ]);
    expect(text).not.toMatch(/^made/m);
  });
});

it('marks one-sided prices, and ties', () => {
  expect(run('inequalities/example2.sx').text).toMatch(/\nR3 .*\*\n.*one-sided/s);
  expect(run('a.sx', '2 1  0 1 1  4 1 1').text).toContain('another solution may be just as good');
});

it('gives a free row no right-hand side', () => {
  const { report, text } = run('a.lp', 'Minimize\n x\nSubject To\n free: x >= -1e30\n floor: x >= 2\nEnd');
  expect(report.constraints[0]).toEqual({ name: 'free', activity: 2, dual: 0, binding: false });
  expect(text).toMatch(/^free +no +2 +none +0\nfloor +yes +2 +>= 2 +0 +1 +0 +inf$/m);
});

it('writes out bounds that cross', () => {
  const { text } = run('a.lp', 'Minimize\n x\nSubject To\n r: x <= 9\nBounds\n 3 <= x <= 2\nEnd');
  expect(text).toMatch(/The bound on x asks for 1 more than the bound on x allows.* x >= 3\n.* x <= 2\n/s);
});

describe('a big model', () => {
  it('shows the nonzero values and the largest prices', () => {
    const costs = numbered(600, (j) => `${j} x${j}`).join(' + ');
    const rows = numbered(300, (i) => `r${i}: x${2 * i} >= 1`).join('\n');
    const { report, text } = run('a.lp', `Minimize\n ${costs}\nSubject To\n${rows}\nEnd`);
    expect(text.match(/^x\d+ +\d+/gm).map((line) => line.split(/ +/).join(' '))).toEqual([
      ...numbered(200, (j) => `x${2 * j} 1`),
      ...numbered(20, (j) => `x${2 * j - 1} ${2 * j - 1}`),
    ]);
    expect(text.match(/^r\d+/gm)).toEqual(numbered(50, (i) => `r${301 - i}`));
    expect(text).toMatch(/first 200\. The JSON report has all 300\..*smallest nonzero.*all 300\..*largest prices/s);
    expect(report.variables.filter(({ costRange }) => costRange)).toHaveLength(600);
  });

  it('cuts a long conflict and its long rows', () => {
    const { report, text } = run('a.sx', `70 1 ${'0 '.repeat(71)} -1 ${'1 '.repeat(70)}`, '-i');
    expect(report.conflict.members).toHaveLength(71);
    expect(text).toMatch(/X8 \+ \.\.\. \(62 more terms\) <= -1\n.*Shown: 21 of 71/s);
  });

  it('has its verdict alone above the stated size', () => {
    const n = MOST_EXPLAINED + 1;
    const { report, text } = runJob({ key: 'a.sx', bytes: Buffer.from(`${n} 0 0 ${'-1 '.repeat(n)}`) });
    expect(report).toMatchObject({ objective: 0, explanation: { complete: false, reason: 'too-large' } });
    expect(report.variables[0]).toEqual({ name: 'X1', value: 0, reducedCost: 1 });
    expect(text.length).toBeLessThan(2000);
  }, 30_000);
});

describe('the verdict stands', () => {
  it.each([
    ['metadata', '', '--no-explain'],
    ['comment', '# simplex --no-explain\n', ''],
  ])('with --no-explain in the %s', (source, comment, words) => {
    vi.mocked(explain).mockClear();
    const { report } = run(OVERBOOKED, comment + readFileSync(`samples/${OVERBOOKED}`), words);
    expect(report).toMatchObject({ status: 'infeasible', explanation: { complete: false, reason: 'turned-off' } });
    expect(report.input.options.explain).toEqual({ value: false, source });
    expect(report).not.toHaveProperty('conflict');
    expect(explain).not.toHaveBeenCalled();
  });

  it.each([
    ['throws', () => new Array(-1)],
    ['gives nonsense', () => ({ kind: 'conflict', members: [{ of: 'row', index: 99, side: 'lower', multiplier: 1 }] })],
  ])('when explaining %s', (_, fault) => {
    vi.mocked(explain).mockImplementationOnce(fault);
    const { report, text } = run(OVERBOOKED);
    expect(report).toMatchObject({ status: 'infeasible', verified: true, explanation: { reason: 'internal-error' } });
    expect(text).toContain('The verdict is not affected.');
  });

  it.each([
    ['diet.sx', 'optimal', /^eggs .* \? +\?$/m],
    [OVERBOOKED, 'infeasible', /not fully reduced/],
  ])('when time runs out for %s', (key, status, words) => {
    const clock = vi.spyOn(process, 'uptime').mockReturnValue(0);
    vi.mocked(explain).mockImplementationOnce((model, result) => {
      clock.mockReturnValue(11);
      const found = actual.explain(model, result, 0);
      // This conflict needs no time to be reduced, as some do.
      return found.kind === 'conflict' ? { ...found, irreducible: false } : found;
    });
    const { report, json, text } = run(key);
    clock.mockRestore();
    expect(report).toMatchObject({ status, explanation: { complete: false, reason: 'time-limit' } });
    expect(json).not.toContain('Range');
    expect(text).toMatch(words);
  });
});

it.each([
  [undefined, undefined, 500, 10],
  [3, undefined, 0, 3],
  [undefined, 5, 4, 2],
  [undefined, 60, 59, 3],
  [undefined, 60, 70, 0],
])(
  'with --time-limit %s and a run of %s s, of which %d are used, explains for %d s',
  (timeLimit, limit, used, left) => {
    const clock = vi.spyOn(process, 'uptime').mockReturnValue(0);
    const seconds = explanationTime({ solveOptions: { timeLimit } }, limit, used)();
    clock.mockRestore();
    expect(seconds).toBe(left);
  },
);

describe('warnings', () => {
  it.each(readdirSync('samples', { recursive: true }).filter((key) => /\.(?:sx|mps|lp)$/.test(key)))(
    '%s has none',
    (key) => {
      expect(run(key).report.warnings).toEqual([]);
    },
  );

  it.each([
    ['1 2  0 1  1 1  2 2', '', /more rows than variables \(2 rows, 1 variable\).*say -i/],
    ['2 2  0 1 1  1 1 1  2 1 1', '', /infeasible only as equations.*say -i/],
    ['2 2  0 1 1  -1 -1 -1  2 1 1', '', /infeasible only as equations/],
    ['2 1  0 1 3e-7  1 -2e8 1', '-i', /from 3e-7 \(X2 in the objective\) to -200000000 \(X1 in R1\)/],
  ])('%s %s has one near the top', (content, words, warning) => {
    const { report, text } = run('a.sx', content, words);
    expect(report.warnings).toEqual([expect.stringMatching(warning)]);
    expect(text.split('\n')[3]).toMatch(warning);
  });

  it.each([
    ['1 1  0 1  -1 1', ''],
    ['1 2  0 1  1 1  2 2', '-i'],
    ['1 1  0 0  0 0', ''],
  ])('%s %s has none', (content, words) => expect(run('a.sx', content, words).report.warnings).toEqual([]));
});

it("gives a long conflict's amounts in the summary, with the one row that stands against the many", () => {
  const towns = Array.from({ length: 30 }, (_, k) => k);
  const needs = towns.map((k) => ` d${k}: x${k} >= ${k + 1}\n`).join('');
  const text = `Minimize\n x0\nSubject To\n${needs} supply: ${towns.map((k) => `x${k}`).join(' + ')} <= 464.5\nEnd\n`;
  expect(briefOf(runJob({ key: 'a.lp', bytes: Buffer.from(text) }).report).message).toBe(
    'Conflict: 30 rows (d29, d28, d27 and 27 more) ask for 0.5 more than row supply allows: 465 against 464.5.',
  );
});
