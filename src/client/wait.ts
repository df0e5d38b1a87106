// Waits until a batch has ended.
import pMap from 'p-map';
import { isRefusal } from '../aws/refusal.js';
import { MANIFEST_NAME } from '../contract/batch-layout.js';
import type { Status, WaitOptions } from './api.js';
import type { Contents, Entry } from './contents.js';
import type { Deployment } from './deployment.js';
import { follow } from './follow.js';
import { PARALLEL_REQUESTS } from './parallel.js';
import { settleManifest } from './settle.js';
import { type Progress, progressOf, statusOf, unseenProgress, withFiles } from './status.js';
import { type Seen, Watch, watch } from './watch.js';

/** A submission that replaced some inputs has had this long to put the manifest right itself. */
const SETTLE_AFTER_MS = 5_000;

export async function waitFor(deployment: Deployment, name: string, options: WaitOptions = {}): Promise<Status> {
  for (;;) {
    options.signal?.throwIfAborted();
    const status = await waitUnlessChanged(await watch(deployment, name), options);
    if (status) return status;
  }
}

/** Returns `undefined` if the batch got another manifest meanwhile. */
async function waitUnlessChanged(
  watched: Watch<Contents>,
  { signal, onProgress }: WaitOptions,
): Promise<Status | undefined> {
  const { deployment, batch } = watched;
  const { folder, entries, manifest } = batch;
  const summary: Entry = { key: folder + MANIFEST_NAME, name: '' };
  const progress = new Map<Entry, Progress>(entries.map((entry) => [entry, unseenProgress(entry)]));
  const status = (): Status => statusOf(batch, [...progress.values()], Date.now());
  const replaced = new Set<string>();
  let [hasNews, hasEnded, hasChanged] = [true, false, false];

  async function onSeen(seen: Seen): Promise<boolean> {
    const { entry, found } = seen;
    if (entry === summary) {
      hasChanged = found.input?.etag !== manifest?.etag;
      hasEnded = found.state === 'ended';
      return hasEnded;
    }
    progress.set(entry, await progressOf(deployment, seen));
    hasNews = true;
    if (found.state !== 'pending') return found.state !== 'running';
    if (found.why === 'other-upload') replaced.add(entry.key);
    // A manifest may come before its inputs, but a plain folder has nothing more to come.
    return (await watched.lackOf(seen)).isFinal || (!manifest && found.why === 'absent');
  }

  async function afterPoll(quietMs: number): Promise<boolean> {
    if (hasNews) onProgress?.(status());
    hasNews = false;
    if (replaced.size > 0 && quietMs >= SETTLE_AFTER_MS) {
      await settleManifest(deployment, folder, { isInDoubt: ({ key }) => replaced.has(key) }).catch(
        (error) => isRefusal(error) || Promise.reject(error),
      );
      replaced.clear();
    }
    return hasEnded || hasChanged;
  }

  const left = await follow(watched, manifest ? [...entries, summary] : entries, { onSeen, afterPoll, signal });
  if (hasChanged) return undefined;
  // The summary may have been listed after these, whose results came in between.
  const now = new Watch(deployment, { folder, manifest });
  await pMap(left, async (entry) => onSeen(await withFiles(deployment, await now.look(entry))), PARALLEL_REQUESTS);
  if (hasNews) onProgress?.(status());
  return status();
}
