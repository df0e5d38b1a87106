import { describe, expect, it } from 'vitest';
import { htmlOf, row, summaryOf, surveyOf } from '../support/summaries.js';
import { LABEL, scenarioRows } from './scenario-rows.js';

const OWN = { 'rhs:idle': 0, 'cost:<b>': 0, 'upper:free': Infinity };
const VALUES = ['value:steady', 'value:little', 'value:much'];

/** The objective is 1e9 - 3 * cost, and has nothing to do with `idle`. A cell that would repeat the model's is empty. */
function scenarios(count, sweep = LABEL) {
  const each = Array.from({ length: count }, (_, k) => {
    const [idle, cost] = [k % 2, Math.floor(k / 2)];
    return {
      cells: { ...(idle && { 'rhs:idle': idle }), ...(cost && { 'cost:<b>': cost }) },
      objective: 1e9 - 3 * cost,
      decisions: { headings: VALUES, numbers: [7 + 1e-13 * idle, idle, 10 * idle] },
    };
  });
  return scenarioRows(OWN, { objective: 1e9 }, each, { sweep });
}

const captures = (html, pattern) => Array.from(html.matchAll(pattern), (match) => match[1]);
const plotsOf = (html) => captures(html, /<figcaption><b><bdi>(.*?)</g);
const trendsOf = (html) => captures(html, /<\/b> <span class="quiet">(.*?)</g);
const textOf = (html) =>
  html
    .replace(/<\/t[hd]>/g, '|')
    .replace(/<[^>]*>/g, '')
    .replaceAll('&#39;', "'");
const pageOf = (...table) => htmlOf(summaryOf(scenarioRows(...table)));

describe('the headline', () => {
  it.each([
    [[], 'There are no models.'],
    [[{ status: 'failed' }], 'The one model needs attention.'],
    [[{}, {}], 'All 2 models were solved to optimality.'],
    [[{ status: 'infeasible' }, { status: 'infeasible' }], 'All 2 models need attention.'],
    [[{}, { status: 'infeasible' }, { status: 'unbounded', warnings: 1 }], '2 of 3 models need attention.'],
    [[{}, { warnings: 1 }], '1 of 2 models needs attention.'],
    [[{}, { objective: 2, search: { bound: 1 } }], 'All 2 models were solved to within a gap.'],
  ])('sums up %j', async (briefs, sentence) => {
    expect(await htmlOf(summaryOf(briefs.map((brief) => row('a', brief))))).toContain(`"headline">${sentence}`);
  });

  it('is followed by what a search leaves unproved', async () => {
    const html = await htmlOf(
      summaryOf([row('a', { objective: 1, search: { bound: 1 } }), row('b', { objective: 1 })]),
    );
    expect(html).toContain('One optimum comes from a search for whole numbers. Its plan is verified, and that none');
  });
});

describe('the survey of a table', () => {
  it('has its figures from all rows, and a sample of bounded size from all through the table', async () => {
    const [{ inputs, values, count }] = (await surveyOf(summaryOf(scenarios(20_000)))).sweeps;
    const { numbered } = inputs.groupsOf(inputs.inputs()[1]);
    expect([count, numbered.count]).toEqual([20_000, 20_000]);
    expect([numbered.slope, numbered.correlation]).toEqual([expect.closeTo(-3, 6), expect.closeTo(-1, 6)]);
    expect(values[2].moments).toMatchObject({
      least: 0,
      greatest: 10,
      zeros: 10_000,
      mean: expect.closeTo(5),
      deviation: expect.closeTo(5),
    });
    expect(inputs.sample.length).toBe(1000);
    expect(inputs.sample.filter(({ objective }) => objective <= 1e9 - 15_000).length / 1000).toBeCloseTo(0.5, 1);
  });

  it("leaves a stopped search's plan out of the optima", async () => {
    const rows = [row('a', { objective: 1 }), row('b', { status: 'limit-reached', objective: 9 })];
    expect((await surveyOf(summaryOf(rows))).objectives).toMatchObject({ count: 1, greatest: 1 });
  });
});

it('says why a table from the bucket may lack a column that is asked for', async () => {
  const notesWith = async (label) => (await surveyOf(summaryOf(scenarios(2, label), { duals: ['*'] }))).notes;
  expect(await notesWith(LABEL)).toEqual([expect.stringContaining('matches no row')]);
  expect((await notesWith({ ...LABEL, uploadedAt: '2026-01-01T00:00:00Z' }))[1]).toContain('was uploaded with');
});

describe("the page's section on a table", () => {
  it('puts the strongest input and the most varying decision first, and leaves out what stays the same', async () => {
    const html = await htmlOf(summaryOf(scenarios(200)));
    expect(plotsOf(html)).toEqual(['cost:&#60;b&#62;', 'rhs:idle']);
    expect(html).toContain('-3 a unit, correlation -1.00');
    expect(captures(html, /<th scope="row"><bdi>(.*?)</g).slice(0, 2)).toEqual(['much', 'little']);
  });

  it('states no trend that the other inputs could have caused', async () => {
    const each = Array.from({ length: 9 }, (_, k) => ({
      cells: { a: 1 + (k % 2), b: 1 + (k >> 1) },
      objective: -3 * (k >> 1),
    }));
    expect(trendsOf(await pageOf({ a: 0, b: 0 }, undefined, each))).toEqual([
      '-3 a unit, correlation -1.00',
      'No clear trend',
    ]);
  });

  it('shows no trends where there are more inputs than scenarios', async () => {
    const cells = (k) => Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`cost:x${at}`, k * (at + 1)]));
    const html = await pageOf(
      cells(0),
      { objective: 0 },
      [1, 2, 3, 4].map((k) => ({ cells: cells(k), objective: k })),
    );
    expect(plotsOf(html)).toEqual([]);
    expect(html).toContain('more inputs change than 4 scenarios can tell apart');
  });

  it('puts an input first that matters only by having a limit at all', async () => {
    const each = Array.from({ length: 40 }, (_, k) => ({
      cells: { 'cost:x': 1 + (k >> 1), 'rhs:r': 1, ...(k % 2 && { 'upper:x': 5 }) },
      objective: (k >> 1) + (k % 2 ? 100 : 900),
    }));
    const html = await pageOf({ 'cost:x': 0, 'rhs:r': 0, 'upper:x': Infinity }, { objective: 900 }, each);
    expect(plotsOf(html)).toEqual(['upper:x', 'cost:x']);
    expect(trendsOf(html)[0]).toBe('Mean 109.5 with a number, 909.5 with no limit');
  });

  it.each(['empty', 'filled'])(
    'gives the exact effects where each row changes one input, and the other cells are %s',
    async (kind) => {
      const own = { 'cost:a': 1, 'cost:b': 1, 'rhs:c': 1, 'lower:d': -1, 'upper:d': 1 };
      const changing = (cells, objective) => ({ cells: { ...(kind === 'filled' && own), ...cells }, objective });
      const html = await pageOf(own, { objective: 10 }, [
        changing({ 'cost:a': 0 }, 8),
        changing({ 'cost:a': 2 }, 11),
        changing({ 'cost:b': 2 }, 10),
        changing({ 'rhs:c': 0 }, null),
        changing({ 'lower:d': 0, 'upper:d': 0 }, 3),
      ]);
      expect(textOf(html)).toContain('lower and upper:d|-7|-7||cost:a|-2|+1||rhs:c|||1 of 1|');
      expect(html).toContain('Of 4 inputs, 1 can leave no optimum, and 1 left the objective as it is.');
      expect(html).not.toContain('No clear trend');
    },
  );

  it.each([0, 0.05])('calls effects exact and plans best only if no search left a gap, here %f', async (gap) => {
    const search = { planVerified: true, bound: 8 * (1 + gap), gap, nodes: 1 };
    const each = ['a', 'b'].map((name) => ({ cells: { [name]: 1 }, objective: 8, search }));
    const text = textOf(await pageOf({ a: 0, b: 0 }, { objective: 10 }, each));
    expect(text.includes('The exact change from the base')).toBe(gap === 0);
    expect(text.includes('that none is better is the word of HiGHS')).toBe(gap === 0);
    expect(text.includes('none is better by more than --gap allows')).toBe(gap > 0);
  });

  it('says which way is best, and names the ends with their ties', async () => {
    const each = [5, 7, 7 + 1e-14, 2].map((objective, k) => ({ cells: { a: k + 1 }, objective }));
    const said = async (sense, rows = each) => textOf(await pageOf({ a: 0 }, { objective: 4 }, rows, { sense }));
    expect(await said('maximize')).toContain(
      'Higher is better. The best is s1 (tied with 1 more), and the worst s3. The base model has 4.',
    );
    expect(await said('minimize')).toContain('Lower is better. The best is s3, and');
    const own = each.map((one) => ({ ...one, changes: { objective: 'max x' } }));
    expect(await said('maximize', own)).toContain('their own objectives, so neither end is best');
  });

  it('judges no input that a row may have changed unseen', async () => {
    const each = [1, 2, 3].map((k) => ({ cells: { a: k, b: k }, objective: k, changes: { count: 3 } }));
    const html = await pageOf({ a: 0, b: 0, c: 0 }, { objective: 0 }, [
      ...each,
      { cells: { a: 1, c: 9 }, objective: 9 },
    ]);
    expect(plotsOf(html).sort()).toEqual(['a', 'b']);
    expect(html).toContain('Only the first 2 of the 3 inputs were examined.');
  });

  it('is there once for each table, among files and rows without a report', async () => {
    const rows = [
      row('a.lp', { objective: 1 }),
      ...scenarios(3),
      { name: 'lost', missing: 'cancelled' },
      ...scenarios(4, { ...LABEL, table: 'u' }),
    ];
    const html = await htmlOf(summaryOf(rows));
    expect(captures(html, /(\d+) scenarios of/g)).toEqual(['3', '4']);
    expect(html).toContain('1 of 9 models and scenarios needs attention.');
  });

  const all = (number) => Object.fromEntries(Object.keys(OWN).map((heading) => [heading, number]));
  it.each([
    ['one scenario', scenarios(1)],
    [
      'no optimum',
      scenarioRows(
        OWN,
        { objective: null },
        [1, 2, 3].map((k) => ({ cells: all(k), objective: null })),
      ),
    ],
    ['one objective', scenarios(5).map((one) => ({ ...one, brief: { ...one.brief, objective: 2 } }))],
    ['no inputs, as the first releases stored them', scenarios(5).map(({ changes, table, ...one }) => one)],
    [
      'huge numbers',
      scenarioRows(
        OWN,
        { objective: 0 },
        [-1e300, 1e300].map((big) => ({ cells: all(big), objective: big })),
      ),
    ],
  ])('has no broken figure with %s', async (_, rows) => {
    const [section] = /<section class="sweep">.*<section id="times"/s.exec(await htmlOf(summaryOf(rows)));
    expect(section).not.toMatch(/NaN|Infinity|∞|undefined/);
  });
});
