import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { scenarioRows } from '../report/scenario-rows.js';
import { AWKWARD_NAMES, htmlOf, manyRows, row, summaryOf } from '../support/summaries.js';
import { launchBrowser } from './browser.js';

const folder = mkdtempSync(join(tmpdir(), 'simplex-page-'));
const address = pathToFileURL(join(folder, 'summary.html')).href;
let browser: Browser;
let page: Page;
let complaints: string[];
let requests: string[];

const MIXED = summaryOf(
  [
    row('m10', { objective: -5, seconds: 2e-6 }),
    row('m2', { objective: 30, seconds: 0.01 }),
    row('Ma\u0308rz', { objective: 4, seconds: 0.02, warnings: 1, message: 'An odd bound.' }),
    row('open', { status: 'unbounded', seconds: 1 }),
    row('tight', { status: 'infeasible', seconds: 1 }),
    row('slow', { status: 'limit-reached', seconds: 7200 }),
    row('typo', { status: 'invalid-input', message: 'line 3: not a number' }),
    row('crash', { status: 'failed', message: 'Out of memory.' }),
    { name: 'lost', missing: 'Never uploaded.' },
  ],
  { skipped: ['notes.md'], notice: 'Closed at its deadline.' },
);

async function open(summary, options = {}, write = htmlOf) {
  writeFileSync(join(folder, 'summary.html'), await write(summary));
  page = await browser.newPage(options);
  complaints = [];
  requests = [];
  // What the page's own policy blocks shows up on the console.
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(address);
}

const texts = (selector) => page.locator(selector).allTextContents();
const names = () => texts('#rows td:first-child');

beforeAll(async () => {
  browser = await launchBrowser();
});
afterEach(async () => {
  await page.close();
  expect(complaints).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

it('says what happened without script, the most urgent first', async () => {
  await open(MIXED, { javaScriptEnabled: false });
  expect(await texts('#headline, .notice')).toEqual(['7 of 9 models need attention.', 'Closed at its deadline.']);
  expect(await texts('.tile.all, .tile.optimal, .tile.missing')).toEqual(['9 Models', '1 Missing', '3 Optimal']);
  expect(await texts('#attention bdi')).toEqual(['lost', 'crash', 'typo', 'slow', 'tight', 'open', 'Ma\u0308rz']);
  for (const text of ['line 3: not a number', 'notes.md', 'The table needs JavaScript', 'Median 510']) {
    expect(await page.getByText(text).isVisible(), text).toBe(true);
  }
});

it('shows awkward names as text, loads nothing else, and links each to its report', async () => {
  const rows = AWKWARD_NAMES.map((name) => row(name, { status: 'failed', message: name }));
  await open(summaryOf(rows, { title: '</title><script>', skipped: AWKWARD_NAMES }));
  const shown = AWKWARD_NAMES.map((name) => name.replace('\n', '\\u000a'));
  expect(await names()).toEqual(shown);
  expect(await texts('#rows .message')).toEqual(shown);
  expect(await texts('h1, #skipped pre')).toEqual(['</title><script>', shown.join('\n')]);
  expect(requests).toEqual([address]);
  for (const [at, name] of AWKWARD_NAMES.entries()) {
    const path = join(folder, `${name}.txt`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `report ${at}`);
    await page.locator('#rows td:first-child a').nth(at).click();
    await page.waitForURL(/\.txt$/);
    expect(await page.textContent('body'), name).toBe(`report ${at}`);
    await page.goto(address);
  }
});

it('links to a report that lies under another name, and not to a missing one', async () => {
  await open(
    summaryOf([
      { ...row('a'), reportPath: '../b/c d' },
      { name: 'lost', missing: 'Gone.' },
    ]),
  );
  const links = await page.locator('#rows a').evaluateAll((all) => all.map((a) => a.getAttribute('href')));
  expect(links).toEqual(['./../b/c%20d.txt']);
  await page.click('#rows .optimal button');
  expect(await page.getAttribute('dialog a >> text=JSON', 'href')).toBe('./../b/c%20d.json');
});

it("makes no link for a pack's member, and says how to get its report", async () => {
  const member = ({ name, brief }) => ({ name, brief, reportFile: 'reports/0.jsonl.gz' });
  await open(summaryOf([row('a'), row('b', { status: 'infeasible', message: 'Conflict: c, d.' })].map(member)));
  expect(await names()).toEqual(['b', 'a']);
  const links = await page.locator('a').evaluateAll((all) => all.map((a) => a.getAttribute('href')));
  expect(new Set(links)).toEqual(new Set(['./summary.csv']));
  expect(await page.getByText('simplex-batch fetch').isVisible()).toBe(true);
});

it('runs no script but its own', async () => {
  await open(MIXED, {}, async (summary) => `${await htmlOf(summary)}<script>document.title = 'ran'</script>`);
  expect(await page.title()).toBe('night – summary');
  expect(complaints.splice(0)).toEqual([expect.stringContaining('Content Security Policy')]);
});

it('sorts by keyboard, with empty cells last in both directions', async () => {
  await open(MIXED);
  expect(await names()).toEqual(['lost', 'crash', 'typo', 'slow', 'tight', 'open', 'Ma\u0308rz', 'm10', 'm2']);
  await page.press('[data-sort=objective]', 'Enter');
  expect((await names()).slice(0, 3)).toEqual(['m10', 'Ma\u0308rz', 'm2']);
  await page.keyboard.press('Space');
  expect((await names()).slice(0, 3)).toEqual(['m2', 'Ma\u0308rz', 'm10']);
  expect(await texts('[aria-sort=descending]')).toEqual(['Objective']);
  await page.press('[data-sort=name]', 'Enter');
  expect((await names()).slice(0, 4)).toEqual(['crash', 'lost', 'm2', 'm10']);
});

it('filters by words, by status, and by a total or a bar', async () => {
  await open(MIXED);
  await page.fill('#search', 'MEMORY cra');
  expect(await names()).toEqual(['crash']);
  await page.fill('#search', 'm\u00e4rz');
  expect(await names()).toEqual(['Ma\u0308rz']);
  await page.selectOption('#group', 'failed');
  expect(await texts('#shown')).toEqual(['Nothing matches.']);
  await page.click('.tile.warnings');
  expect(await names()).toEqual(['Ma\u0308rz']);
  expect((await texts('#times .bin b')).join('')).toBe('10002020001');
  await page.click('#times .bin[data-from="0.01"]');
  expect(await names()).toEqual(['Ma\u0308rz', 'm2']);
  await page.click('.bin >> nth=-1');
  expect(await names()).toEqual(['slow']);
  await page.click('#range');
  expect(await names()).toHaveLength(9);
  await page.locator('#objectives .bin', { hasText: '30 to 35' }).click();
  expect(await names()).toEqual(['m2']);
});

it('shows all that needs attention by one filter', async () => {
  await open(MIXED);
  await page.click('.tile.attention');
  expect(await names()).toEqual(['lost', 'crash', 'typo', 'slow', 'tight', 'open', 'Ma\u0308rz']);
});

it('puts an exact name before those that only contain it', async () => {
  await open(
    summaryOf(['day 10', 'a/day 21.lp', 'today 1', 'b/day 1.lp.gz', 'day 1.5', 'day 1'].map((name) => row(name))),
  );
  await page.fill('#search', 'Day 1');
  expect(await names()).toEqual(['b/day 1.lp.gz', 'day 1', 'day 10', 'a/day 21.lp', 'today 1', 'day 1.5']);
});

it('returns from a report to the same filter, order and page', async () => {
  await open(summaryOf(Array.from({ length: 400 }, (_, k) => row(`m${k}`, { objective: k, warnings: k % 2 }))));
  await page.selectOption('#group', 'warnings');
  await page.fill('#search', 'm');
  await page.click('[data-sort=objective]');
  await page.click('#next');
  const before = await names();
  writeFileSync(join(folder, 'm201.txt'), 'report');
  await page.click('#rows a >> nth=0');
  await page.waitForURL(/m201\.txt$/);
  await page.goBack();
  expect([await names(), await texts('#shown'), await page.inputValue('#search')]).toEqual([
    before,
    ['101–200 of 200'],
    'm',
  ]);
});

const lines = (title) =>
  page
    .locator('dialog section', { hasText: title })
    .locator('tbody tr')
    .evaluateAll((all) => all.map((line) => [...line.cells].map((cell) => cell.textContent)));

const TABLE = scenarioRows(
  { 'cost:chairs': 45, 'upper:chairs': Infinity },
  { objective: 100, values: [6, 2, 1, 0], duals: [3] },
  [
    { name: 'capped', cells: { 'upper:chairs': 0 }, objective: 90, values: [0, 2, 1.5, 4], duals: [0] },
    { name: 'dear', cells: { 'cost:chairs': 50 }, objective: 123456789.125, values: [6, 2, 1, 0], duals: [3] },
    { name: 'none', cells: { 'upper:chairs': -1 }, objective: null },
  ],
  { names: { columnNames: ['chairs', 'stools', '<img src=x>', 'shelves'], rowNames: ['wood'] } },
);

it("shows a chosen row's inputs and plan beside the base model's, until Back or Escape", async () => {
  await open(summaryOf(TABLE));
  await page.click('#rows tr:has-text("capped") .status');
  expect(await page.textContent('dialog')).toContain(
    "Higher is better. The base model's is 100, so the change is -10, which is worse.",
  );
  expect(await lines('Inputs')).toEqual([['upper:chairs', 'no limit', '0', '']]);
  expect(await lines('Variable')).toEqual([
    ['chairs', '6', '0', '-6'],
    ['shelves', '0', '4', '+4'],
    ['<img src=x>', '1', '1.5', '+0.5'],
    ['stools', '2', '2', ''],
  ]);
  expect(await lines('Shadow prices')).toEqual([['wood', '3', '0', '-3']]);
  await page.goBack();
  await page.waitForSelector('dialog', { state: 'hidden' });

  await page.press('#rows .infeasible button', 'Enter');
  await page.reload();
  expect([await texts('dialog h3'), await lines('Inputs')]).toEqual([
    ['Inputs'],
    [['upper:chairs', 'no limit', '-1', '']],
  ]);
  await page.keyboard.press('Escape');
  await page.waitForURL((url) => !url.hash.includes('number'));
  await page.click('[data-sort=objective]');
  expect(await names()).toEqual(['dear', 'capped', 'none']);
});

it('keeps to a bounded size with 35,000 values a row, and says which plans it lacks', async () => {
  const columnNames = Array.from({ length: 35_000 }, (_, j) => `x${j}`);
  const solved = (k) => ({ cells: { a: k }, objective: k, values: columnNames.map((_, j) => j + k) });
  const each = Array.from({ length: 40 }, (_, k) => solved(k + 1));
  const summary = summaryOf(scenarioRows({ a: 0 }, solved(0), each, { names: { columnNames, rowNames: [] } }));
  expect((await htmlOf(summary)).length).toBeLessThan(11e6);
  await open(summary);
  expect(await page.textContent('#kept')).toMatch(/holds 16 of the 40 plans/);
  await page.click('#rows button >> nth=2');
  expect(await page.textContent('dialog')).toContain('15 of 35,000 shown');
  await page.fill('dialog input', 'x34999');
  expect(await lines('Variable')).toEqual([['x34999', '34,999', '35,002', '+3']]);
  await page.click('#close');
  await page.waitForURL((url) => !url.hash.includes('number'));
  await page.click('#rows button >> nth=39');
  expect(await page.textContent('dialog')).toContain('See the number 40 in the table of decisions.');
});

it.each([320, 700, 1100])('clips no number in a window %i pixels wide', async (width) => {
  const rows = [
    ...TABLE,
    row(`${'long/'.repeat(12)}name.lp`, {
      objective: -1.23456789012e-100,
      seconds: 1,
      iterations: 1e8,
      rows: 1e6,
      columns: 1e6,
    }),
  ];
  await open(summaryOf(rows), { viewport: { width, height: 640 } });
  const clipped = () =>
    page
      .locator(':is(td, .bin > *):visible')
      .evaluateAll((all) =>
        all
          .filter(
            (cell) =>
              cell.scrollWidth > cell.clientWidth + 1 ||
              cell.getBoundingClientRect().right > cell.closest('.card, dialog').getBoundingClientRect().right,
          )
          .map((cell) => cell.textContent),
      );
  expect(await clipped()).toEqual([]);
  await page.click('#rows tr:has-text("dear") button');
  expect(await clipped()).toEqual([]);
});

it('holds one page of 100,000 rows at a time, and reaches the last', async () => {
  await open(summaryOf(manyRows(100_000)));
  expect(await names()).toHaveLength(100);
  await page.click('#next');
  expect(await texts('#shown')).toEqual(['101–200 of 100,000']);
  await page.click('[data-sort=name]');
  await page.fill('#page', '5000');
  await page.press('#page', 'Enter');
  expect((await names()).at(-1)).toBe('region-39/model-99999.mps');
  await page.getByText('Show all 1,000').click();
  expect(await texts('#shown')).toEqual(['1–100 of 1,000']);
  expect((await texts('#rows .message')).slice(0, 2)).toEqual(['line 0: not a number', 'line 200: not a number']);
});

it('fits a narrow screen, also with a long name', async () => {
  const rows = [...MIXED.rows, row('x'.repeat(300), { status: 'failed' })];
  await open(summaryOf(rows, { title: 'y'.repeat(200) }), { viewport: { width: 320, height: 640 } });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
});

it('follows the light or dark setting', async () => {
  const red = async () => Number((await page.evaluate('getComputedStyle(document.body).backgroundColor')).match(/\d+/));
  await open(MIXED, { colorScheme: 'dark' });
  expect(await red()).toBeLessThan(50);
  await page.emulateMedia({ colorScheme: 'light' });
  expect(await red()).toBeGreaterThan(200);
});

it('opens with no models', async () => {
  await open(summaryOf([]));
  expect(await texts('#headline, #shown')).toEqual(['There are no models.', 'Nothing matches.']);
});

it('works when written by a minified bundle, as on Lambda', async () => {
  const outfile = join(folder, 'bundle.mjs');
  const options = { bundle: true, minify: true, keepNames: true, platform: 'node', format: 'esm' };
  await build({ ...options, entryPoints: ['test/support/summaries.ts'], outfile });
  await open(MIXED, {}, (await import(outfile)).htmlOf);
  expect(await names()).toHaveLength(9);
});
