import { gunzipSync } from 'node:zlib';
import { onTestFinished, vi } from 'vitest';
import * as jobs from '../../src/job/job.js';
import { modelWithMinimum, tgz } from './packs.js';

/** Models named `1.sx` and so on, whose minimum is their number plus `offset`. */
export const numbered = (count, offset = 0) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at + 1}.sx`, modelWithMinimum(at + 1 + offset)]));

export const packOf = (count, offset) => tgz(numbered(count, offset));

/** The rows of a summary, as objects. No cell of these tests' rows holds a comma, save a message. */
export function summaryRows({ results }, folder) {
  const cellsOf = (line) => [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map(([, cell]) => cell);
  const [headings, ...rows] = results.text(`${folder}/summary.csv`).trimEnd().split('\n').map(cellsOf);
  return rows.map((cells) => Object.fromEntries(headings.map((heading, at) => [heading, cells[at]])));
}

/** Every line of every file in `P/reports/`, read as a user would. */
export function storedReports({ results }, key) {
  return [...results.objects]
    .filter(([name]) => name.startsWith(`${key}/reports/`))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([, { bytes }]) => gunzipSync(bytes).toString().split('\n').slice(0, -1))
    .map((line) => JSON.parse(line));
}

const { runJob } = jobs;

/** Calls `before` with the name of each archive's member as it is about to be solved. Gives the list of those names. */
export function watchMembers(before = (_name) => {}) {
  const solved = [];
  const spy = vi.spyOn(jobs, 'runJob').mockImplementation((job) => {
    solved.push(job.key.split('/').at(-1));
    before(solved.at(-1));
    return runJob(job);
  });
  onTestFinished(() => spy.mockRestore());
  return solved;
}
