// Set SIMPLEX_SCREENSHOTS to a folder to keep a picture of each page.
import { existsSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, expect, it } from 'vitest';
import { listAll } from '../../src/client/listing.js';
import { workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { launchBrowser } from './browser.js';

const { pipeline, BUCKETS, SUBMITTER } = await startCommandPipeline();
const browser = await launchBrowser();
afterAll(() => Promise.all([browser.close(), pipeline.stop()]));

const MEMBERS = {
  ...Object.fromEntries(Array.from({ length: 40 }, (_, k) => [`week ${k % 4}/s${k}.sx`, modelWithMinimum(k * k)])),
  '50% #1 März?.sx': modelWithMinimum(3),
  [`${'long'.repeat(70)}.sx`]: modelWithMinimum(4),
  'tight.lp': 'Maximize\n x\nSubject To\n wood: x <= 0\n order: x >= 1\nEnd\n',
  'typo.sx': 'oops',
};
const COUNT = Object.keys(MEMBERS).length;

/** Opens the page, and returns the paths that it links to. */
async function linksOf(path, picture) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 1500 } });
  await page.goto(pathToFileURL(path).href);
  expect(await page.locator('#rows tr').count()).toBe(COUNT);
  const { SIMPLEX_SCREENSHOTS } = process.env;
  if (SIMPLEX_SCREENSHOTS) await page.screenshot({ path: `${SIMPLEX_SCREENSHOTS}/${picture}.png` });
  const links = await page.locator('a[href]').evaluateAll((all) => all.map((a) => a.href));
  await page.close();
  return [...new Set(links.map((link) => fileURLToPath(link)))];
}

it("has no dead link on a pack's page from solve, from fetch or in the bucket", async () => {
  const { run, path, write } = workspace({ 'plans.tgz': await tgz(MEMBERS) });
  await run(['solve', 'plans.tgz', '--out', 'solved']);
  await run(['submit', 'plans.tgz', '--batch', 'night', '--wait', ...BUCKETS], SUBMITTER);
  await run(['fetch', 'night/plans.tgz', '--out', 'fetched', ...BUCKETS], SUBMITTER);
  await expect.poll(() => pipeline.results.head('night/summary.html'), { timeout: 30_000 }).toBeDefined();
  for (const key of (await listAll(pipeline.results, 'night/')).keys()) {
    write(key, Buffer.from((await pipeline.results.get(key)).bytes));
  }

  // In the bucket the members' reports have no files of their own, so summary.csv is all that there is to link to.
  const expected = { solved: COUNT + 1, fetched: COUNT + 1, 'night/plans.tgz': 1, night: 1 };
  for (const [folder, count] of Object.entries(expected)) {
    const links = await linksOf(path(`${folder}/summary.html`), folder.replace('/', '-'));
    expect([folder, links.length, links.filter((link) => !existsSync(link))]).toEqual([folder, count, []]);
  }
});
