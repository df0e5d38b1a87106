// Waits for inputs' results, and queues again the jobs whose events may have been lost.
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { isPackKey } from '../pack/names.js';
import type { UploadRef } from '../results/upload.js';
import { Arrivals } from './arrivals.js';
import { isPassingFault } from './aws-errors.js';
import type { Entry } from './contents.js';
import type { Deployment } from './deployment.js';
import { listAll } from './listing.js';
import { modelsThenPacks, PARALLEL_REQUESTS } from './parallel.js';
import { withFiles } from './status.js';
import { type Seen, Watch } from './watch.js';

interface FollowOptions {
  /** Called for each input of which something new is known. It resolves to true if the wait for that input is over. */
  onSeen(seen: Seen): Promise<boolean>;
  /** Called after each poll, with the time since the last result. It resolves to true to end the whole wait. */
  afterPoll(quietMs: number): Promise<boolean> | boolean;
  /** The wait goes on after a fault that may pass. */
  onFault?(error: unknown): void;
  readonly willRead?: boolean;
  readonly signal?: AbortSignal;
}

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5_000;
/**
 * The pause between polls grows by this much for each key that was listed without giving a new report. That limits the
 * rate of useless list requests, whatever the batch's size.
 */
const PAUSE_PER_IDLE_KEY_MS = 0.5;
/** The inputs are first checked after this much silence, and again each time that it has doubled. */
const FIRST_CHECK_MS = 2_500;
const LONGEST_CHECK_GAP_MS = 300_000;
/** A job that has shown no sign of life after this much silence may have had no event. */
const REMIND_AFTER_MS = 20_000;
/** S3 takes about five minutes to begin sending a bucket's events. */
const EVENTS_BEGIN_MS = 900_000;

/** Returns the entries that are still awaited when `afterPoll` ends the wait. */
export async function follow(
  { deployment, batch }: Watch,
  entries: readonly Entry[],
  options: FollowOptions,
): Promise<Entry[]> {
  const { onSeen, afterPoll, onFault, willRead, signal } = options;
  const { folder, manifest } = batch;
  const watch = new Watch(deployment, { folder, manifest });
  const arrivals = new Arrivals(deployment, folder, entries);
  /** The last look at each input that has been looked up and is still awaited. */
  const lastSeen = new Map<Entry, Seen>();
  /** Those to look up at the next poll, whatever it lists. */
  const due = new Set(entries.filter(({ key, missing }) => missing || isPackKey(key)));
  const reminded = new Set<Entry>();
  let [lastResultAt, checkAtMs] = [Date.now(), FIRST_CHECK_MS];

  function noteFault(error: unknown): void {
    if (!isPassingFault(error)) throw error;
    onFault?.(error);
  }

  async function lookAt(entry: Entry): Promise<void> {
    signal?.throwIfAborted();
    due.add(entry);
    const earlier = lastSeen.get(entry);
    const seen = await withFiles(deployment, await watch.look(entry, { willRead }), earlier);
    const isOver = await onSeen(seen);
    if (isOver || (seen.files?.length ?? 0) > (earlier?.files?.length ?? 0)) {
      [lastResultAt, checkAtMs] = [Date.now(), FIRST_CHECK_MS];
    }
    if (isOver) {
      arrivals.stopAwaiting(entry);
      lastSeen.delete(entry);
    } else lastSeen.set(entry, seen);
    // A result that the caller could not take was being written again, and may not change once more.
    if (isOver || seen.found.state === 'pending' || seen.found.state === 'running') due.delete(entry);
  }

  const lookAtAll = (some: Iterable<Entry>) => modelsThenPacks(some, (entry) => lookAt(entry).catch(noteFault));

  /** Returns the number of keys listed, less the two of each report that was collected. */
  async function poll(): Promise<number> {
    await lookAtAll(due);
    let keys = -2 * arrivals.size;
    for await (const { changed, listed } of arrivals.poll()) {
      await lookAtAll(changed);
      keys += listed;
    }
    return keys + 2 * arrivals.size;
  }

  /** A cancellation or a lost event leaves no trace among the results, so this looks at the inputs. */
  async function checkInputs(quietMs: number): Promise<void> {
    const listings = { inputs: await listAll(deployment.inputs, folder), results: new Map() };
    const listed = new Watch(deployment, { folder, manifest, listings });
    async function check(entry: Entry): Promise<void> {
      const { found } = await listed.look(entry);
      const earlier = lastSeen.get(entry)?.found;
      if (found.state === 'running') return;
      if (found.state !== 'pending') return void due.add(entry);
      if (found.why !== 'unreported' && (earlier?.state !== 'pending' || earlier.why !== found.why)) due.add(entry);
      if (found.why !== 'unreported' || !found.input || quietMs < REMIND_AFTER_MS || reminded.has(entry)) return;
      if (mayHaveHadNoEvent(deployment, found.input)) await deployment.enqueue?.(entry.key, found.input);
      reminded.add(entry);
    }
    await pMap(arrivals.entries(), check, PARALLEL_REQUESTS);
  }

  for (;;) {
    const idleKeys = Math.max(0, (await poll().catch(noteFault)) ?? 0);
    const quietMs = Date.now() - lastResultAt;
    if ((await afterPoll(quietMs)) || arrivals.size === 0) return [...arrivals.entries()];
    if (quietMs >= checkAtMs) {
      await checkInputs(quietMs).catch(noteFault);
      checkAtMs += Math.min(checkAtMs, LONGEST_CHECK_GAP_MS);
    }
    const pauseMs = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS + quietMs / 4 + arrivals.size / 2);
    await sleep(pauseMs + idleKeys * PAUSE_PER_IDLE_KEY_MS, undefined, { signal }).catch(() =>
      signal?.throwIfAborted(),
    );
  }
}

/** A second message for a job that is only slow may cost one more invocation, so a settled pipeline gets none. */
function mayHaveHadNoEvent({ deployedAt = Infinity }: Deployment, { storedAt }: Pick<UploadRef, 'storedAt'>): boolean {
  return storedAt < deployedAt + EVENTS_BEGIN_MS;
}
