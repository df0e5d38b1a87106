// The files about a whole run in the report folder: summary.csv, summary.html and the table of decisions.
import { accessSync, constants, mkdirSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isStrangers } from '../files/own-files.js';
import { SUMMARY_FILES } from '../files/report-paths.js';
import type { DecisionsForm } from '../formats/flags.js';
import { DECISIONS_PREFIX, decisionsBody, decisionsPath, isDecisionsPath } from '../report/decisions/files.js';
import { summaryCsv } from '../report/summary/csv.js';
import { summaryHtml } from '../report/summary/html.js';
import { type Survey, surveyRows } from '../report/summary/survey.js';
import { EXIT, messageOf, UsageError } from './errors.js';
import { otherReportsNote } from './other-reports.js';
import { printNote } from './output.js';
import { streamToFile } from './report-files.js';
import type { Tally } from './tally.js';

/** Finds out, before any work is done, whether the results can be saved without harm to the user's own files. */
export function prepareReportFolder(out: string, decisions: DecisionsForm = 'parquet'): void {
  try {
    mkdirSync(out, { recursive: true });
    accessSync(out, constants.W_OK);
  } catch (error) {
    throw new UsageError(`Cannot write reports to ${out}: ${messageOf(error)}`);
  }
  const written = [...Object.values(SUMMARY_FILES), ...(decisions === 'none' ? [] : [decisionsPath(decisions)])];
  const folder = join(out, DECISIONS_PREFIX);
  const isFolderTaken = decisions === 'parquet' && statSync(folder, { throwIfNoEntry: false })?.isFile();
  const inTheWay = isFolderTaken ? folder : written.map((path) => join(out, path)).find(isStrangers);
  if (inTheWay) {
    throw new UsageError(
      `${inTheWay} was not written by simplex-batch, and would be overwritten. Move it, or choose another --out.`,
    );
  }
}

/** Removes an earlier run's summary, and then its decisions. */
export function removeSummary(out: string): void {
  const folder = join(out, DECISIONS_PREFIX);
  const hasFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const inFolder = hasFolder ? readdirSync(folder).map((name) => `${DECISIONS_PREFIX}/${name}`) : [];
  for (const path of [...Object.values(SUMMARY_FILES), decisionsPath('csv'), ...inFolder.filter(isDecisionsPath)]) {
    if (!isStrangers(join(out, path))) rmSync(join(out, path), { force: true });
  }
  if (inFolder.length > 0 && inFolder.every(isDecisionsPath) && readdirSync(folder).length === 0) rmdirSync(folder);
}

export interface Ending {
  /** For the page to say above its totals. */
  readonly notice?: string;
  /** Called once all is saved. */
  readonly onSaved?: () => void;
}

/**
 * Writes the decisions and then the summary, so that a summary never lies beside the decisions of another run. Prints the
 * totals, and returns the exit code.
 */
export async function finishInFolder(
  out: string,
  title: string,
  tally: Tally,
  facts: object = {},
  { notice, onSaved }: Ending = {},
): Promise<number> {
  const about = { title, writtenAt: new Date().toISOString(), notice, skipped: tally.skipped };
  const page = join(out, SUMMARY_FILES.html);
  let survey: Survey;
  try {
    removeSummary(out);
    survey = await surveyRows((planLines) => tally.rows(planLines), tally.selection);
    if (tally.decisions !== 'none') {
      const path = join(out, decisionsPath(tally.decisions));
      mkdirSync(dirname(path), { recursive: true });
      await streamToFile(path, decisionsBody(tally.decisions, tally.rows(Infinity)));
    }
    await streamToFile(join(out, SUMMARY_FILES.csv), summaryCsv(survey));
    await streamToFile(page, summaryHtml(about, survey));
  } catch (error) {
    await tally.finish(`Reports are in ${out}`, { ...facts, out });
    printNote(`error: The summary could not be written: ${messageOf(error)}`);
    return EXIT.incomplete;
  }
  onSaved?.();
  const { refusal } = survey;
  const notes = [...survey.notes, otherReportsNote(out, tally.saved)].flatMap((note) =>
    note && note !== refusal ? [note] : [],
  );
  const code = await tally.finish(`Reports are in ${out}; open ${page}`, { ...facts, out, summary: page }, notes);
  if (refusal) printNote(`error: ${refusal}`);
  return refusal ? EXIT.incomplete : code;
}
