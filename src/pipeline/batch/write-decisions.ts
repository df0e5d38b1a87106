// The table of decisions of a batch. A small one is stored with the summary. A large one would outlast an invocation, so
// it is stored beforehand, one file a step.
import { folderOfBatch } from '../../contract/batch-layout.js';
import { DECISION_FILE_LINES } from '../../contract/batch-limits.js';
import { decisionsBody, decisionsPath } from '../../report/decisions/files.js';
import type { Row } from '../../report/summary/summary.js';
import { commitDecisions, type DecisionsFile } from '../../results/commit.js';
import type { BatchDependencies } from './dependencies.js';
import { FIRST_ROW, readPieces } from './rows.js';
import type { RowPlace, Work } from './state.js';
import type { Subject } from './subject.js';

/** A large table is always Parquet, since CSV has only one file. */
export function isLargeTable({ decisions, findings }: Work): boolean {
  return decisions !== undefined && (findings?.planLines ?? 0) > DECISION_FILE_LINES;
}

export function hasFileToWrite(work: Work): boolean {
  return isLargeTable(work) && (!work.written || work.written.next !== undefined);
}

/** Returns the work with one more file, or `undefined` if another run has taken this one's place. */
export async function writeNextFile(
  dependencies: BatchDependencies,
  subject: Subject,
  work: Work,
): Promise<Work | undefined> {
  const { files = 0, next: from = FIRST_ROW } = work.written ?? {};
  let next: RowPlace | undefined;
  async function* rows(): AsyncGenerator<Row[]> {
    let lines = 0;
    for await (const piece of readPieces(dependencies.checkpoints, work, folderOfBatch(subject.key), from)) {
      if (lines >= DECISION_FILE_LINES) {
        next = { page: piece.page, piece: piece.piece, number: piece.number };
        return;
      }
      lines += piece.planLines;
      yield piece.rows;
    }
  }
  const file = decisionsFile(work.id, 'parquet', rows(), files + 1, from.number);
  const isStored = await commitDecisions(dependencies, subject, file);
  return isStored ? { ...work, written: { files: files + 1, next } } : undefined;
}

/**
 * The work's id makes each run's Parquet differ. Otherwise an ETag could recur, and a long-delayed write that expects it
 * would overwrite the decisions of a later run.
 */
export function decisionsFile(
  workId: string,
  form: NonNullable<Work['decisions']>,
  rows: AsyncIterable<readonly Row[]>,
  file = 1,
  firstNumber = 1,
): DecisionsFile {
  return { path: decisionsPath(form, file), body: decisionsBody(form, rows, { firstNumber, run: workId }) };
}
