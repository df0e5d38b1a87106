// What a waiting `submit` does: it brings each of its uploads' results as it comes, and says when nothing does.

import { type Entry, rowsOfEntries, rowsOfEntry } from '../../client/contents.js';
import { follow } from '../../client/follow.js';
import { sumOf } from '../../client/status.js';
import { entryOf, isSameAs, type Upload } from '../../client/submit/upload.js';
import type { Seen, Watch } from '../../client/watch.js';
import { folderOfBatch, summaryKeysIn } from '../../contract/batch-layout.js';
import { isPackKey } from '../../pack/names.js';
import { reportKeys } from '../../results/keys.js';
import { countReports } from '../../results/stored-summary.js';
import { findUpload } from '../../results/upload.js';
import { messageOf } from '../errors.js';
import { outputWritten, printNote } from '../output.js';
import { withProgress } from '../progress.js';
import type { Download } from './download.js';
import { stallNote } from './stall.js';

/** The wait goes on after this much silence, but the user is told. */
const STALL_NOTE_MS = 900_000;

/** It gives up when no result has come for `timeoutSeconds`. */
export function awaitResults(
  watch: Watch,
  uploads: readonly Upload[],
  download: Download,
  timeoutSeconds: number,
): Promise<void> {
  const { deployment } = watch;
  const uploadOf = new Map<Entry, Upload>(uploads.map((upload) => [entryOf(upload), upload]));
  const entries = [...uploadOf.keys()];
  let [lastFault, isStallNoted] = ['', false];

  /** Returns whether the wait for this upload is over. */
  async function collect(seen: Seen): Promise<boolean> {
    const { entry, found } = seen;
    if (found.state === 'running') return false;
    if (found.state === 'pending' && found.why === 'other-upload') return collectReplaced(entry);
    const isUnfinished = found.state === 'ended' && found.ending.outcome !== 'complete';
    if (await download.take(seen, isUnfinished)) return true;
    const { reason, isFinal } = await watch.lackOf(seen);
    if (!isFinal || (found.state === 'ended' && !isUnfinished)) return false;
    download.addLacking(entry, { status: 'no-report', detail: reason });
    return true;
  }

  /** Another submission of the same file has the same result, so the wait goes on for its upload. */
  async function collectReplaced(entry: Entry): Promise<boolean> {
    const [stored, own] = [await findUpload(deployment, entry.key), uploadOf.get(entry)];
    if (stored?.uploadId && own && isSameAs(stored, own)) {
      entry.uploadId = stored.uploadId;
      return collect(await watch.look(entry, { willRead: true }));
    }
    download.addLacking(entry, { status: 'no-report', detail: 'a later upload took its place in the bucket' });
    return true;
  }

  function onFault(error: unknown): void {
    if (!lastFault) printNote(`Still waiting, after a fault: ${messageOf(error)}`);
    lastFault = ` (last fault: ${messageOf(error)})`;
  }

  function afterPoll(quietMs: number): boolean {
    if (quietMs >= STALL_NOTE_MS && !isStallNoted) printNote(`${stallNote(quietMs / 1000)} Still waiting.`);
    isStallNoted = quietMs >= STALL_NOTE_MS;
    return quietMs >= timeoutSeconds * 1000;
  }

  async function giveUp(entry: Entry): Promise<void> {
    // A pack may have the results of some of its members.
    const isWhole =
      isPackKey(entry.key) &&
      (await watch
        .look(entry)
        .then((seen) => download.take(seen, true))
        .catch(onFault));
    const place = `s3://${deployment.resultsBucket}/${isPackKey(entry.key) ? summaryKeysIn(folderOfBatch(entry.key)).html : reportKeys(entry.key).json}`;
    const detail = `none came in ${timeoutSeconds} s; it may still appear as ${place}${lastFault}`;
    if (!isWhole) download.addLacking(entry, { status: 'no-report', detail });
    await outputWritten();
  }

  return withProgress('Solving', rowsOfEntries(entries), async (tick) => {
    const shown = new Map<Entry, number>();
    async function onSeen(seen: Seen): Promise<boolean> {
      const { entry, files = [] } = seen;
      const isOver = await collect(seen);
      const done = isOver ? rowsOfEntry(entry) : sumOf(files.map(({ counts }) => countReports(counts)));
      tick(done - (shown.get(entry) ?? 0));
      if (!isOver) shown.set(entry, done);
      await outputWritten();
      return isOver;
    }
    for (const entry of await follow(watch, entries, { onSeen, afterPoll, onFault, willRead: true }))
      await giveUp(entry);
  });
}
