// Takes one step of one batch. The steps are, in order:
//
// 1. Open the manifest or pack, and split its inputs into pages (subject.ts).
// 2. For each page, find the results of its inputs (find-reports.ts). Further passes may follow (passes.ts).
// 3. If the table of decisions is large, write its files (write-decisions.ts).
// 4. Write the summary and publish the event (finish-batch.ts), and then delete the pages and the markers.
//
// The state is saved after each step with a conditional write, so invocations may overlap or crash at any point. If the
// state or a page is lost, the batch starts again from its manifest.

import { randomUUID } from 'node:crypto';
import { load, save } from '../../results/stored-json.js';
import { tellTasks } from '../events/task-queue.js';
import type { BatchDependencies } from './dependencies.js';
import { resolveItems } from './find-reports.js';
import { finishBatch } from './finish-batch.js';
import { FULL_PAGE, LostPage, type Page, removePages } from './pages.js';
import { afterPage, isResolved } from './passes.js';
import { listOpenBatches, type OpenBatch } from './register.js';
import { isTooSoonForSummary } from './reused-keys.js';
import { type BatchState, pageKey, StateFile, type Work } from './state.js';
import { findSubject, openSubject, type Subject } from './subject.js';
import { hasFileToWrite, writeNextFile } from './write-decisions.js';

interface Invocation {
  readonly id: string;
  /** When Lambda ends the invocation, in milliseconds since the epoch. */
  readonly endsAt: number;
}

/**
 * `advanced`: the batch may have another step to take at once.
 * `waiting`: there is nothing more to do for it in this invocation.
 * `must-run-alone`: nothing was done, because the step takes long. Call again with the mode `alone`.
 */
export type StepResult = 'advanced' | 'waiting' | 'must-run-alone';

/** Whether steps of other batches may be running at the same time. */
export type StepMode = 'concurrent' | 'alone';

const SMALL_MANIFEST_BYTES = 2 ** 20;
/**
 * A lease outlasts its invocation by this much, because clocks differ and a request can arrive after its sender has
 * ended.
 */
const LEASE_MARGIN_MS = 10_000;
/** A step stops reading results after this many rows, which take a few seconds. */
const STEP_ROWS = 50_000;
/** A step that no other batch waits for takes several pages, and so reads and writes the state less often. */
const STEP_PAGES: Readonly<Record<StepMode, number>> = { concurrent: 1, alone: 4 };
/** `advanceNow` begins no step after half of this time, and a crash in it holds its batch no longer than the whole. */
const ADVANCE_NOW_MS = 30_000;

export async function advance(
  dependencies: BatchDependencies,
  batch: OpenBatch,
  invocation: Invocation,
  mode: StepMode,
): Promise<StepResult> {
  const { checkpoints, isCancelled, taskQueue, logger } = dependencies;
  const file = await StateFile.open(checkpoints, batch.id, batch.markers);
  if (!file || (file.state.leasedUntil ?? 0) > Date.now()) return 'waiting';
  const { manifestKey: key, manifest, work, announced } = file.state;

  async function closeBatch(): Promise<StepResult> {
    if (work) await removePages(checkpoints, work);
    for (const marker of batch.markers) await checkpoints.remove(marker);
    return 'waiting';
  }

  const subject = await findSubject(dependencies, key);
  if (subject === 'deleted' && !announced) {
    logger.warn('The manifest was deleted, which cancels its batch', { key });
    if (taskQueue) await tellTasks(taskQueue, { key, deletedUploadId: work?.uploadId });
  }
  if (typeof subject === 'string' || (manifest === subject.run && announced)) return closeBatch();

  if (manifest !== subject.run || !work) {
    if (subject.size > SMALL_MANIFEST_BYTES && mode !== 'alone') return 'must-run-alone';
    return withLease(file, invocation, async () => {
      const opened = await openSubject(dependencies, subject, invocation.id, work);
      if (work && !announced) await removePages(checkpoints, work);
      if (!opened) return { manifestKey: key };
      logger.info('Batch opened', { key, pages: opened.pages });
      return { manifestKey: key, manifest: subject.run, work: opened };
    });
  }
  if ((await isCancelled(key, subject.upload)) !== Boolean(work.cancelled)) {
    // A batch that is revived has given up inputs too early, so it starts again.
    return work.cancelled ? startAgain(dependencies, file) : moveTo(file, { ...work, cancelled: true });
  }
  if (work.cursor < work.pages) return resolvePages(dependencies, file, subject, work, invocation, mode);

  if (isTooSoonForSummary(work)) return 'waiting';
  const isLarge = subject.size > SMALL_MANIFEST_BYTES || (work.findings?.planLines ?? 0) > FULL_PAGE.planLines;
  if (isLarge && mode !== 'alone') return 'must-run-alone';
  try {
    const step = await withLease(file, invocation, async () => {
      // If another run has taken this one's place, the state stays as it is, and the next step opens that run.
      if (!hasFileToWrite(work)) return { ...file.state, announced: await finishBatch(dependencies, subject, work) };
      return { ...file.state, work: (await writeNextFile(dependencies, subject, work)) ?? work };
    });
    return file.state.announced ? closeBatch() : step;
  } catch (error) {
    if (error instanceof LostPage) return startAgain(dependencies, file);
    throw error;
  }
}

/**
 * Takes the steps of a pack's batch at once, so that it need not wait for the schedule. Whatever this
 * leaves or fails to do, the batch function does.
 */
export async function advanceNow(dependencies: BatchDependencies, key: string): Promise<void> {
  const invocation = { id: randomUUID(), endsAt: Date.now() + ADVANCE_NOW_MS };
  try {
    for (const batch of await listOpenBatches(dependencies.checkpoints, key)) {
      let step: StepResult;
      do step = await advance(dependencies, batch, invocation, 'alone');
      while (step === 'advanced' && Date.now() < invocation.endsAt - ADVANCE_NOW_MS / 2);
    }
  } catch (error) {
    dependencies.logger.warn('The batch is left to the batch function', { key, error });
  }
}

async function moveTo(file: StateFile, work: Work | undefined): Promise<StepResult> {
  return (await file.write({ ...file.state, work })) ? 'advanced' : 'waiting';
}

/** Without `work`, the next step opens the manifest again. */
async function startAgain({ checkpoints }: BatchDependencies, file: StateFile): Promise<StepResult> {
  const { work } = file.state;
  const step = await moveTo(file, undefined);
  if (work && step === 'advanced') await removePages(checkpoints, work);
  return step;
}

async function resolvePages(
  dependencies: BatchDependencies,
  file: StateFile,
  subject: Subject,
  work: Work,
  invocation: Invocation,
  mode: StepMode,
): Promise<StepResult> {
  const { checkpoints, logger } = dependencies;
  const search = { subject, work, isOverdue: Date.now() >= work.deadline, rowsLeft: STEP_ROWS };
  let next = work;
  for (let at = work.cursor; at < Math.min(work.pages, work.cursor + STEP_PAGES[mode]); at++) {
    const key = pageKey(work, at);
    const { etag, value: page } = await load<Page>(checkpoints, key);
    if (!page) return startAgain(dependencies, file);
    const isChanged = await resolveItems(dependencies, page.items, search);
    if (isChanged && !(await save(checkpoints, key, etag, page))) return 'waiting';
    if (!page.items.every((item) => isResolved(item, work.pass))) {
      if (next !== work) break;
      // New rows of a pack are a reason to look again at once: the job that wrote the last file may have lost to this step.
      const hasNewRows = search.rowsLeft < STEP_ROWS && page.items.some(({ pack, pass }) => pack && pass === undefined);
      return hasNewRows || search.rowsLeft <= 0 ? 'advanced' : 'waiting';
    }
    next = afterPage(next, page.items, subject, invocation.id);
  }
  if (next.staleBefore !== work.staleBefore) {
    logger.warn('The batch waits for inputs that were not uploaded again since its last summary', { key: subject.key });
  }
  return moveTo(file, next);
}

/**
 * Keeps other invocations away from the batch while `task` works out its next state. If the function crashes, the lease
 * expires after about five minutes and the task is done again. Until then the batch is skipped, so one that always
 * crashes the function cannot hold up the others.
 */
async function withLease(
  file: StateFile,
  invocation: Invocation,
  task: () => Promise<BatchState>,
): Promise<StepResult> {
  let next = file.state;
  if (!(await file.write({ ...next, leasedUntil: invocation.endsAt + LEASE_MARGIN_MS }))) return 'waiting';
  let released: boolean;
  try {
    next = await task();
  } finally {
    released = await file.write({ ...next, leasedUntil: undefined });
  }
  return released ? 'advanced' : 'waiting';
}
