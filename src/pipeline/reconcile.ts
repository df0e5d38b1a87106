// Makes the two reports of a key describe what the key holds now, whichever upload an event names.
//
// Every write is conditional on an ETag that was seen BEFORE the input was read, and no ETag comes twice. So a
// write that takes is based on a later reading of the input than the report it replaces, however late it lands.
//
// A run ends only when both reports are right and no earlier write can still spoil them. A write dies when the
// ETag that it expects is replaced, so reports that are right but might have such a write pending are written again.
import { createHash } from 'node:crypto';
import { isAtOrAfter, type UploadEvent } from './events.js';
import { reportKeys } from './keys.js';
import type { ObjectHead, ObjectStore, StoredObject } from './object-store.js';
import {
  isOneRun,
  labelOf,
  observePair,
  type PairBodies,
  type PairLabel,
  readPair,
  type SeenPair,
  writePair,
} from './report-pair.js';
import { METADATA } from './settings.js';

export interface Stores {
  readonly inputs: ObjectStore;
  readonly results: ObjectStore;
}

export interface Answer extends PairBodies {
  readonly status: string;
}

export interface Task {
  readonly event: UploadEvent;
  /** An earlier delivery of this message failed, and may have left a write on its way. */
  readonly redelivered: boolean;
  /** The reports for an upload; for `undefined`, those that say that it was deleted unread. */
  answer(input: StoredObject | undefined): Answer;
}

export interface Outcome {
  readonly status: string;
  /** False where the reports were right already. */
  readonly solved: boolean;
}

/** A round is lost only to another writer of the same key. Past this many, the queue's retry is the back-off. */
const MAX_ROUNDS = 8;
const DELETED = 'deleted';

export async function reconcile({ inputs, results }: Stores, task: Task): Promise<Outcome> {
  const { event } = task;
  const keys = reportKeys(event.key);
  const answerFor = async (): Promise<{ answer: Answer; label: PairLabel }> => {
    const input = await inputs.get(event.key);
    const answer = task.answer(input);
    return { answer, label: { status: answer.status, upload: identify(input), inputEtag: input?.etag } };
  };

  // Most keys are new: expecting no reports makes those cost one GET and two PUTs.
  let own = await answerFor();
  if (await writePair(results, keys, {}, own.answer, { ...own.label, sequencer: event.sequencer })) {
    return { status: own.label.status, solved: true };
  }

  let firstSeen: SeenPair | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const seen = await observePair(results, keys);
    firstSeen ??= seen;
    const upload = identify(await inputs.head(event.key));
    const stored = labelOf(seen);
    const answered = isAtOrAfter(stored?.sequencer, event);
    const sequencer = answered ? stored?.sequencer : (event.sequencer ?? stored?.sequencer);

    if (stored && isRight(stored, upload, event)) {
      // `answered` is needed because uploads can look alike: U, V and U again within one second.
      const isDuplicate = round === 0 && answered && !task.redelivered;
      const bothReplaced = seen.text?.etag !== firstSeen.text?.etag && seen.json?.etag !== firstSeen.json?.etag;
      const kept = { status: stored.status, solved: false };
      if (isOneRun(seen) && (isDuplicate || (bothReplaced && (answered || !event.sequencer)))) return kept;
      const bodies = await readPair(results, keys, seen);
      if (bodies && (await writePair(results, keys, seen, bodies, { ...stored, sequencer }))) return kept;
    } else {
      if (own.label.upload !== upload) own = await answerFor();
      if (await writePair(results, keys, seen, own.answer, { ...own.label, sequencer })) {
        return { status: own.label.status, solved: true };
      }
    }
  }
  throw new Error(`The reports of ${event.key} kept changing while they were written`);
}

/** Whether stored reports may stand, now that the key holds `upload`. */
function isRight(stored: PairLabel, upload: string, event: UploadEvent): boolean {
  // A job that failed gets another try whenever it is asked for.
  if (upload !== DELETED) return stored.upload === upload && stored.status !== 'failed';
  // Deleting a model does not take its reports away, but an older upload's must not pass for this one's.
  const sameBytes = event.etag !== undefined && stored.inputEtag === event.etag;
  return stored.upload === DELETED || sameBytes || isAtOrAfter(stored.sequencer, event);
}

/** A digest of all that a report takes from an upload. */
function identify(input: ObjectHead | undefined): string {
  if (!input) return DELETED;
  const { etag, versionId, lastModified, metadata } = input;
  const parts = [etag, versionId, lastModified, metadata[METADATA.options], metadata[METADATA.uploadId]];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}
