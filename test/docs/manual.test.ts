import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runJob } from '../../src/job/job.js';
import { runTable } from '../pack/run-table.js';

const read = (path) => readFileSync(path, 'utf8');
const captures = (text, pattern) => Array.from(text.matchAll(pattern), (match) => match[1]);
const textBlocks = (page) => captures(read(page), /^```text\n(.*?)^```/gms);
const reportOf = (key, content = read(`samples/${key}`)) => runJob({ key, bytes: Buffer.from(content) }).text;
const WORKSHOP = read('samples/workshop.lp');

describe('the README', () => {
  it('quotes the workshop and its report as they are', () => {
    const [model, report] = textBlocks('README.md');
    expect(WORKSHOP).toContain(model);
    expect(reportOf('workshop.lp').split('\n')).toEqual(expect.arrayContaining(report.split('\n')));
  });
});

describe('the page on reports', () => {
  it('quotes the reports as they are', () => {
    const samples = ['workshop.lp', 'inequalities/overbooked.sx', 'inequalities/unlimited-resale.sx'];
    const reports = samples.map((key) => reportOf(key)).join('');
    const excerpts = textBlocks('docs/reports.md');
    expect(excerpts.length).toBeGreaterThan(3);
    for (const excerpt of excerpts) expect(reports).toContain(excerpt);
  });

  it.each([
    ['<= 160', '<= 162', /maximum is 3678\.18/],
    ['45 chairs', '50 chairs', /^chairs +69\.09/m],
    ['60 shelves', '70 shelves', /at zero \(1\):\n\n.*\nshelves/],
  ])('foretells what %s changed to %s gives', (from, to, outcome) => {
    expect(reportOf('a.lp', WORKSHOP.replace(from, to))).toMatch(outcome);
  });
});

describe('the page on scenario tables', () => {
  it("has a table that suits the workshop, as the sample's does", async () => {
    const statusesOf = async (table) =>
      new Set((await runTable(table)).briefs.map(({ status, warnings }) => `${status} ${warnings}`));
    const [quoted] = captures(read('docs/scenarios.md'), /^```csv\n(.*?)^```/gms);
    expect(await statusesOf(quoted)).toEqual(new Set(['optimal 0']));
    expect(await statusesOf(read('samples/workshop.lp.scenarios.csv'))).toEqual(new Set(['optimal 0', 'infeasible 0']));
  });
});

describe('links', () => {
  const pages = readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`);
  const prose = (page) => read(page).replace(/^```.*?^```/gms, '');
  const linksOf = (page) => captures(prose(page), /\]\((?!https?:)([^)]+)\)/g);
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');

  function resolves(page, link) {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(target)) return false;
    return (
      anchor === undefined ||
      captures(prose(target), /^#+ (.+)$/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  }

  it('lead from the README to every page', () => {
    expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages));
  });

  it.each(['README.md', ...pages])('in %s lead to files and headings that exist', (page) => {
    expect(linksOf(page).filter((link) => !resolves(page, link))).toEqual([]);
  });

  it.each(['absent.md', 'docs/formats.md#absent', '#absent'])('would be caught at %s', (link) => {
    expect(resolves('README.md', link)).toBe(false);
  });
});
