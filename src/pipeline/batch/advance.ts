// Takes one step of one batch. The steps are, in order:
//
// 1. Open the manifest or pack, and split its inputs into pages (pages.ts).
// 2. For each page, find the reports of its inputs (find-reports.ts). A second pass over the pages may follow.
// 3. Write the summary and publish the event (finish-batch.ts), and then delete the pages and the markers.
//
// The state is saved after each step with a conditional write, so invocations may overlap or crash at any point. If the
// state or a page is lost, the batch starts again from its manifest.

import { randomUUID } from 'node:crypto';
import { folderOfBatch } from '../../contract/batch-layout.js';
import { isPackKey } from '../../pack/names.js';
import { removeEarlierResults } from '../../results/pack-results.js';
import { identify } from '../../results/upload-identity.js';
import { tellTasks } from '../events/task-queue.js';
import type { BatchDependencies } from './dependencies.js';
import { isResolved, resolveItems } from './find-reports.js';
import { finishBatch } from './finish-batch.js';
import { type Page, removePages, writeManifestPages, writePackPages } from './pages.js';
import { listOpenBatches, type OpenBatch } from './register.js';
import { type BatchState, load, pageKey, StateFile, save, type Work } from './state.js';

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
/** A step stops reading the reports of packs after this many, which take a few seconds. */
const STEP_ROWS = 50_000;
/** No step of `advanceNow` should take longer, so a crash holds its batch no longer. */
const SMALL_STEP_MS = 30_000;

export async function advance(
  dependencies: BatchDependencies,
  batch: OpenBatch,
  invocation: Invocation,
  mode: StepMode,
): Promise<StepResult> {
  const { inputs, checkpoints, isCancelled, taskQueue, logger } = dependencies;
  const file = await StateFile.open(checkpoints, batch.id, batch.markers);
  if (!file || (file.state.leasedUntil ?? 0) > Date.now()) return 'waiting';
  const { manifestKey: key, manifest, work, announced } = file.state;

  async function closeBatch(): Promise<StepResult> {
    if (work) await removePages(checkpoints, work);
    for (const marker of batch.markers) await checkpoints.remove(marker);
    return 'waiting';
  }

  const head = (await inputs.head(key)) ?? work?.pack;
  if (!head) {
    if (!announced) logger.warn('The manifest was deleted, which cancels its batch', { key });
    if (!announced && taskQueue) await tellTasks(taskQueue, { key });
    return closeBatch();
  }
  const isOpened = manifest === identify(head);
  if (isOpened && announced) return closeBatch();
  if (isOpened && work && (await isCancelled(key, head)) !== Boolean(work.cancelled)) {
    // A batch that is revived has given up inputs too early, so it starts again.
    return moveTo(file, work.cancelled ? undefined : { ...work, cancelled: true });
  }
  if (isOpened && work && work.cursor < work.pages) {
    return resolveNextPage(dependencies, file, work, invocation, head.lastModified);
  }
  if (head.size > SMALL_MANIFEST_BYTES && mode !== 'alone') return 'must-run-alone';

  if (!isOpened || !work) {
    let isUncut = false;
    const step = await withLease(file, invocation, async () => {
      const opened = isPackKey(key)
        ? await writePackPages(checkpoints, key, head, invocation.id)
        : await writeManifestPages(dependencies, key, head, invocation.id);
      if (work && !announced) await removePages(checkpoints, work);
      isUncut = !opened && isPackKey(key);
      if (!opened) return { manifestKey: key };
      logger.info('Batch opened', { key, pages: opened.pages });
      return { manifestKey: key, manifest: identify(head), work: opened };
    });
    if (!isUncut) return step;
    // The batch of the upload before may have written its summary after this one cleared the folder.
    await removeEarlierResults(dependencies, key, identify(head), 'own reports');
    return closeBatch();
  }
  const step = await withLease(file, invocation, async () =>
    (await finishBatch(dependencies, key, head, work)) ? { ...file.state, announced: true } : { manifestKey: key },
  );
  return file.state.announced ? closeBatch() : step;
}

/**
 * Takes up to `mostSteps` steps of a pack's batch at once, so that it need not wait for the schedule. Whatever this
 * leaves or fails to do, the batch function does.
 */
export async function advanceNow(dependencies: BatchDependencies, key: string, mostSteps = Infinity): Promise<void> {
  const invocation = { id: randomUUID(), endsAt: Date.now() + SMALL_STEP_MS };
  try {
    for (const batch of await listOpenBatches(dependencies.checkpoints, key)) {
      for (let step = 0; step < mostSteps; step++) {
        if ((await advance(dependencies, batch, invocation, 'alone')) !== 'advanced') break;
      }
    }
  } catch (error) {
    dependencies.logger.warn('The batch is left to the batch function', { key, error });
  }
}

async function moveTo(file: StateFile, work: Work | undefined): Promise<StepResult> {
  return (await file.write({ ...file.state, work })) ? 'advanced' : 'waiting';
}

async function resolveNextPage(
  dependencies: BatchDependencies,
  file: StateFile,
  work: Work,
  invocation: Invocation,
  manifestStoredAt: string,
): Promise<StepResult> {
  const { checkpoints } = dependencies;
  const { pass, cursor } = work;
  const { etag, value: page } = await load<Page>(checkpoints, pageKey(work, cursor));
  // A lost page can be rebuilt from the manifest and the reports. Dropping `work` makes the next step open the manifest
  // again.
  if (!page) return moveTo(file, undefined);

  const search = {
    work,
    overdue: Boolean(work.cancelled) || Date.now() >= work.deadline,
    manifestStoredAt,
    folder: folderOfBatch(file.state.manifestKey),
    rowsLeft: STEP_ROWS,
  };
  const isChanged = await resolveItems(dependencies, page.items, search);
  if (isChanged && !(await save(checkpoints, pageKey(work, cursor), etag, page))) return 'waiting';
  // New rows of a pack are a reason to look again at once: the job that wrote the last file may have lost to this step.
  const hasNewRows = search.rowsLeft < STEP_ROWS;
  if (!page.items.every((item) => isResolved(item, pass))) return hasNewRows ? 'advanced' : 'waiting';
  // While the batch waited, an input may have been uploaded again or a failed job retried, so a second pass checks
  // those. It is not needed if this invocation opened the manifest, since all its findings are then fresh. Nor does a
  // pack with all its verdicts need one, so its summary, for which `submit` waits, comes before that of its manifest.
  const isSettled = work.pack && page.items.every(({ pack }) => pack && !pack.mayChange);
  const needsSecondPass = cursor + 1 === work.pages && pass === 1 && work.openedBy !== invocation.id && !isSettled;
  return moveTo(file, needsSecondPass ? { ...work, pass: 2, cursor: 0 } : { ...work, cursor: cursor + 1 });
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
