// Makes the two reports of a key describe the upload that the key holds now.
//
// S3 events can come twice or out of order, several invocations can work on one key, and a write from a crashed
// invocation can still arrive late. So an event only says which key to look at, and three rules keep the reports
// current:
//
// 1. Every write is conditional on the ETag that the report had BEFORE the input was read. A write that succeeds
//    therefore rests on a later reading of the input than the report that it replaces, however late it arrives.
// 2. Every body contains a new run id, so an ETag never recurs (see `writePair`).
// 3. A delayed write can no longer succeed once the ETag that it expects has been replaced. So reports that are
//    current, but that such a write might still overwrite, are written again with the same contents.
//
// Once the input is deleted there is nothing left to compare the reports with, and `describesEventOrLater` decides.
//
// test/results/reconcile.test.ts checks this over seeded interleavings of uploads, deletions, duplicate events,
// crashes and late writes.

import type { Brief } from '../report/brief.js';
import type { Stores } from './buckets.js';
import { reportKeys } from './keys.js';
import { isAtOrAfter, type UploadEvent } from './notifications.js';
import {
  headPair,
  isOneRun,
  labelOfPair,
  labelOfReport,
  type PairBodies,
  type PairLabel,
  readPair,
  type SeenPair,
  writePair,
} from './report-pair.js';
import { findUpload, type Upload } from './upload.js';
import { DELETED } from './upload-identity.js';

export interface JobReports extends PairBodies {
  readonly status: string;
  readonly brief: Brief;
}

export interface ReconcileTask {
  readonly event: UploadEvent;
  /** An earlier delivery of this message failed, and one of its writes may still arrive. */
  readonly redelivered: boolean;
  /** Check the stored reports before reading the input. This pays if the job is costly, or may well be finished. */
  readonly checkReportsFirst?: boolean;
  /** A larger input is passed to `reportsFor` without its bytes. With 0, no input is downloaded. Default: no limit. */
  readonly maxBytes?: number;
  /**
   * Makes the reports for an upload or, given `undefined`, the reports which say that the input was deleted.
   * It returns `undefined` to leave the key to another message, which must already be in a queue.
   */
  reportsFor(input: Upload | undefined): Promise<JobReports | undefined> | JobReports | undefined;
  /**
   * Makes the text report from the JSON one. Where the job cannot be solved again, a current JSON report is kept even if
   * its text report is missing or describes something else.
   */
  rebuildText(json: string): string;
}

/** The label of the reports that are now stored. */
export interface Reconciled extends PairLabel {
  /** False if the stored reports were already current, and their contents were kept. */
  readonly isNew: boolean;
}

/**
 * A round is repeated only if another invocation wrote the same key meanwhile. After this many the message fails, and
 * it is tried again after its back-off.
 */
const MAX_ROUNDS = 8;

/** Returns `undefined` if the task left the key to another message. */
export async function reconcile(stores: Stores, task: ReconcileTask): Promise<Reconciled | undefined> {
  const { results } = stores;
  const { event, maxBytes = Infinity } = task;
  const keys = reportKeys(event.key);
  const makeReports = async (): Promise<{ reports: JobReports; label: PairLabel } | undefined> => {
    const askedAt = Date.now();
    const input = await findUpload(stores, event.key, maxBytes);
    // S3 answered at some moment of the request, and an upload that lands meanwhile may be before or after it. Finding
    // the event's own bytes suggests that none came before; finding others, that one did.
    const readAt = input?.etag === event.etag ? askedAt : Date.now();
    const reports = await task.reportsFor(input);
    return reports && { reports, label: labelFor(reports, event, input, readAt) };
  };

  let made: Awaited<ReturnType<typeof makeReports>>;
  if (!task.checkReportsFirst) {
    // Most keys are new, so the first attempt assumes that there are no reports. A new key then costs one GET and two
    // PUTs.
    made = await makeReports();
    if (!made) return undefined;
    if (await writePair(results, keys, {}, made.reports, { ...made.label, sequencer: event.sequencer })) {
      return { ...made.label, sequencer: event.sequencer, isNew: true };
    }
  }

  let firstSeen: SeenPair | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const seen = await headPair(results, keys);
    firstSeen ??= seen;
    const upload = (await findUpload(stores, event.key))?.id ?? DELETED;
    const paired = labelOfPair(seen);
    const canSolve = maxBytes > 0 && upload !== DELETED;
    const stored = paired ?? (canSolve ? undefined : labelOfReport(seen.json));
    const coversEvent = isAtOrAfter(stored?.sequencer, event);
    const sequencer = coversEvent ? stored?.sequencer : (event.sequencer ?? stored?.sequencer);

    if (stored && isCurrent(stored, upload, event)) {
      // A matching identity does not prove that this event was handled: if the same file is uploaded twice within one
      // second, with another in between, both uploads have one identity. So the sequencer is checked as well.
      const isDuplicate = round === 0 && coversEvent && !task.redelivered;
      const bothReplaced = seen.text?.etag !== firstSeen.text?.etag && seen.json?.etag !== firstSeen.json?.etag;
      const kept = { ...stored, sequencer, isNew: false };
      // No delayed write can succeed if this is a plain duplicate, or if both ETags have changed since the first round.
      // Otherwise rule 3 applies, and the same contents are written again.
      if (isOneRun(seen) && (isDuplicate || (bothReplaced && (coversEvent || !event.sequencer)))) return kept;
      const bodies = await readPair(results, keys, seen, paired ? undefined : task.rebuildText);
      if (bodies && (await writePair(results, keys, seen, bodies, { ...stored, sequencer }))) return kept;
    } else {
      if (made?.label.upload !== upload) made = await makeReports();
      if (made) {
        // A consumer may have deleted the input because of a report that came after `seen`. Look at that one first.
        if (made.label.upload === DELETED) {
          if (upload !== DELETED || (await results.head(keys.json))?.etag !== seen.json?.etag) continue;
        }
        if (await writePair(results, keys, seen, made.reports, { ...made.label, sequencer })) {
          return { ...made.label, sequencer, isNew: true };
        }
      } else {
        if (canSolve || stored?.upload !== upload) return undefined;
        // The JSON report describes a later upload, whose job has failed too. No message is left for that upload, so
        // this task must repair the text report, which its own job may have overwritten.
        const bodies = await readPair(results, keys, seen, task.rebuildText);
        if (bodies && (await writePair(results, keys, seen, bodies, stored))) return undefined;
      }
    }
  }
  throw new Error(`The reports of ${event.key} kept changing while they were written`);
}

/** The label of reports on what the event's key held at `readAt`. */
export function labelFor(
  { status, brief }: JobReports,
  event: UploadEvent,
  input: Upload | undefined,
  readAt: number,
): PairLabel {
  const found = input ? { inputEtag: input.etag } : { deletedUploadAt: event.uploadedAt };
  return { status, brief, upload: input?.id ?? DELETED, readAt, ...found };
}

/** Whether the stored reports may be kept, now that the key holds `upload`. */
function isCurrent(stored: PairLabel, upload: string, event: UploadEvent): boolean {
  if (upload === DELETED) return describesEventOrLater(stored, event);
  // A `failed` report is not kept, so that any new event for the key runs the job again.
  return stored.upload === upload && stored.status !== 'failed';
}

/** Whether the reports are on the event's upload or on a later one, judged without the input. */
export function describesEventOrLater(
  stored: Pick<PairLabel, 'sequencer' | 'inputEtag' | 'readAt'>,
  event: UploadEvent,
): boolean {
  // The first release's `retry` names no upload, so its message cannot show that the reports are out of date.
  if (event.etag === undefined && event.sequencer === undefined) return true;
  if (isAtOrAfter(stored.sequencer, event) || (event.etag !== undefined && stored.inputEtag === event.etag))
    return true;
  // An earlier event may have found a later upload than this one's. S3 does not tell a reader an object's sequencer,
  // so only the time shows that. A retry, or a message of the first release, has only the time at which it was queued.
  return stored.readAt >= (event.uploadedAt ?? event.queuedAt ?? Infinity);
}
