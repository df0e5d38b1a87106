// Writes a batch's summary, and then publishes the batch-finished event.
import { folderOfBatch, MANIFEST_NAME } from '../../contract/batch-layout.js';
import { DECISION_FILE_LINES } from '../../contract/batch-limits.js';
import { countText } from '../../report/summary/display.js';
import type { RowSource } from '../../report/summary/summary.js';
import { type Survey, surveyRows } from '../../report/summary/survey.js';
import { commit } from '../../results/commit.js';
import { removeParts } from '../../results/parts.js';
import { batchFinished, type Tally } from '../events/batch-finished.js';
import type { BatchDependencies } from './dependencies.js';
import { readSkipped } from './pages.js';
import { rowSource } from './rows.js';
import type { Work } from './state.js';
import type { Subject } from './subject.js';
import { summaryFiles } from './summary-files.js';
import { isLargeTable } from './write-decisions.js';

/** Returns false if another run has taken this one's place. @throws LostPage */
export async function finishBatch(dependencies: BatchDependencies, subject: Subject, work: Work): Promise<boolean> {
  const { checkpoints, publisher, logger, measure } = dependencies;
  const { key, upload, found } = subject;
  const { error } = work;
  const folder = folderOfBatch(key);
  const rows: RowSource = error
    ? () => [[{ name: MANIFEST_NAME, missing: error }]]
    : rowSource(checkpoints, work, folder);
  const surveyed = await surveyRows(rows, work.selection);
  const survey = { ...surveyed, notes: [...notesOnDecisions(work), ...surveyed.notes] };
  const tally = tallyOf(survey, work);
  const isOverdue = tally.missing > 0 && Date.now() >= work.deadline;
  const about = {
    title: folder.slice(0, -1) || key,
    writtenAt: new Date().toISOString(),
    notice: noticeOf(tally, subject, isOverdue ? work.deadline : undefined),
    skipped: error ? [] : await readSkipped(checkpoints, work),
  };

  const { status: outcome, reason, total, counts } = tally;
  const ending = { outcome, reason, total, counts, isOverdue, error };
  const decisionKeys = await commit(dependencies, subject, ending, summaryFiles(work, about, survey));
  if (!decisionKeys) return false;

  await publisher.publish(batchFinished(dependencies, key, upload, tally, decisionKeys, survey.notes));
  logger[outcome === 'complete' ? 'info' : 'warn']('Batch finished', { key, ...tally });
  // Whoever cancels a batch needs no alarm about it.
  if (outcome === 'incomplete' && !reason) measure('batchesIncomplete');
  // The parts of a pack that may be retried are left to expire. They also name the members that have no report.
  if (found && tally.missing === 0 && !counts.failed) await removeParts(checkpoints, found.pack);
  return true;
}

function tallyOf({ total, counts: { missing = 0, ...counts } }: Survey, { error, cancelled, findings }: Work): Tally {
  if (error) return { status: 'invalid-manifest', total: 0, counts: {}, missing: 0, error };
  if (missing === 0) return { status: 'complete', total, counts, missing };
  const isCancelled = cancelled || findings?.hasCancelled;
  return { status: 'incomplete', ...(isCancelled && { reason: 'cancelled' }), total, counts, missing };
}

function notesOnDecisions(work: Work): string[] {
  const notes: string[] = [];
  if (work.decisions === 'csv' && isLargeTable(work)) {
    notes.push(
      `The table of decisions has over ${countText(DECISION_FILE_LINES)} lines, so it is Parquet instead of CSV.`,
    );
  }
  if (work.decisions && work.findings?.lacksPlans) {
    notes.push('The table of decisions lacks the scenarios that an earlier release solved. Upload their table again.');
  }
  return notes;
}

function noticeOf({ error, missing, total, reason }: Tally, { found }: Subject, deadline?: number): string | undefined {
  if (error) return `${error} Store a corrected ${MANIFEST_NAME}; the models that were uploaded are solved regardless.`;
  if (missing === 0) return undefined;
  const lacking = `with no report for ${missing} of its ${total} inputs`;
  if (reason) return `The batch was cancelled ${lacking}. To go on, submit it again.`;
  const when = deadline === undefined ? 'early,' : `at its deadline, ${new Date(deadline).toISOString()},`;
  const remedy = found
    ? 'Run "simplex-batch retry", or upload the pack again.'
    : 'For a new summary, put them right and store the manifest again.';
  return `The batch was closed ${when} ${lacking}. ${remedy}`;
}
