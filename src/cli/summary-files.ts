import { join } from 'node:path';
import { summaryCsv } from '../report/summary/csv.js';
import { summaryHtml } from '../report/summary/html.js';
import { EXIT, messageOf } from './errors.js';
import { printNote, type Tally } from './outcomes.js';
import { replaceFile } from './report-files.js';
import { SUMMARY_FILES } from './report-paths.js';

/** Writes the summary beside the reports, prints the totals, and returns the exit code. */
export function finishInFolder(out: string, title: string, tally: Tally, facts: object = {}): number {
  const summary = { title, writtenAt: new Date().toISOString(), rows: tally.rows(), skipped: tally.skipped };
  const page = join(out, SUMMARY_FILES.html);
  try {
    replaceFile(join(out, SUMMARY_FILES.csv), summaryCsv(summary));
    replaceFile(page, summaryHtml(summary));
  } catch (error) {
    tally.finish(`Reports are in ${out}`, { ...facts, out });
    printNote(`error: The summary could not be written: ${messageOf(error)}`);
    return EXIT.incomplete;
  }
  return tally.finish(`Reports are in ${out}; open ${page}`, { ...facts, out, summary: page });
}
