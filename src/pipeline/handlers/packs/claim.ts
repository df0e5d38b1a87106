// Makes a pack's head name the upload that its key holds, which must happen before anything is written for that upload.
import { randomUUID } from 'node:crypto';
import { messageBody } from '../../../aws/queue.js';
import { parseJson } from '../../../results/json.js';
import type { UploadEvent } from '../../../results/notifications.js';
import { type Contents, loadHead, type PackHead, type SeenHead, saveHead } from '../../../results/pack-head.js';
import { readHead } from '../../../results/read-head.js';
import { describesEventOrLater } from '../../../results/reconcile.js';
import { findUpload, refOf, type Upload } from '../../../results/upload.js';
import type { Dependencies } from '../dependencies.js';

/** What a job found of a pack. */
export interface PackState {
  readonly event: UploadEvent;
  /** It was read BEFORE the input. */
  readonly seen: SeenHead;
  readonly input?: Upload;
  /** When the input was read, in milliseconds since the epoch. */
  readonly readAt: number;
  /** The head, if it is of that upload or, where the key holds none, of the event's upload or a later one. */
  readonly current?: PackHead;
}

export interface TidyJob {
  readonly key: string;
  readonly simplexTidy: 1;
}

/** S3 refuses a request that was signed longer ago than this, so no delayed write can arrive later. */
const LATEST_WRITE_SECONDS = 900;
const MAX_ROUNDS = 8;

export async function lookAtPack(dependencies: Dependencies, event: UploadEvent, maxBytes = 0): Promise<PackState> {
  const seen = await readHead(dependencies, event.key);
  const readAt = Date.now();
  const input = await findUpload(dependencies, event.key, maxBytes);
  const { head } = seen;
  const label = head && { sequencer: head.sequencer, inputEtag: head.input?.etag, readAt: head.openedAt };
  const isCurrent = input ? head?.input?.id === input.id : label && describesEventOrLater(label, event);
  return { event, seen, input, readAt, current: isCurrent ? head : undefined };
}

/** Begins a new run, and returns its id. Returns `undefined` if a later upload has taken the key. */
export async function claim(
  dependencies: Dependencies,
  { event: { key, sequencer }, seen: first, input, readAt }: PackState,
  contents?: Contents,
): Promise<string | undefined> {
  const { results } = dependencies;
  const head = { run: randomUUID(), input: input && refOf(input), openedAt: readAt, sequencer, contents };
  for (let seen = first, round = 0; round < MAX_ROUNDS; round++) {
    const earlier = seen.head;
    if (earlier && (earlier.input?.id !== input?.id || !earlier.contents)) await tidyLater(dependencies, key);
    if (await saveHead(results, key, seen, head)) return head.run;

    seen = await loadHead(results, key);
    const now = await findUpload(dependencies, key);
    if (now ? now.id !== input?.id : (seen.head?.openedAt ?? 0) > readAt) return undefined;
    // A duplicate of this job has begun the same run.
    const winner = seen.head?.run === earlier?.run ? undefined : seen.head;
    if (winner && winner.input?.id === input?.id && !winner.contents === !contents) return winner.run;
  }
  throw new Error(`The head of ${key} kept changing while it was written`);
}

/** A request for an earlier upload may still be on its way, and store a file after the present upload has ended. */
export async function tidyLater({ jobQueue, logger }: Dependencies, key: string): Promise<void> {
  await jobQueue
    .send(messageBody({ simplexTidy: 1, key } satisfies TidyJob), LATEST_WRITE_SECONDS)
    .catch((error: unknown) =>
      logger.warn("A file of an earlier upload may be left in the pack's folder", { key, error }),
    );
}

export function readTidyMessage(body: string): TidyJob | undefined {
  const message = parseJson(body) as Partial<TidyJob> | null | undefined;
  return message?.simplexTidy === 1 && typeof message.key === 'string' ? (message as TidyJob) : undefined;
}
