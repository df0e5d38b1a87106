// The head of a pack P is the object `P/simplex-head` of the results bucket. It says which upload the results under P
// belong to, and how that upload ended. It is overwritten conditionally, and never deleted.
//
// Nothing is written for an upload until the head names it. So whatever a listing shows of another upload is left over
// from an earlier one, if the head was read after the listing.
import { randomUUID } from 'node:crypto';
import type { ObjectStore } from '../aws/object-store.js';
import { folderOfBatch } from '../contract/batch-layout.js';
import type { DecisionsForm } from '../formats/flags.js';
import { isPackKey } from '../pack/names.js';
import type { Selection } from '../report/summary/decisions.js';
import { hasRoomForResults } from './pack-reports.js';
import type { PairLabel } from './report-pair.js';
import { load, save } from './stored-json.js';
import type { Ending } from './stored-summary.js';
import type { UploadRef } from './upload.js';

/** What is known of a pack once it has been read to its end, and cut into parts. */
export interface Contents {
  readonly sha256: string;
  /** The number of its members. */
  readonly total: number;
  /** Its members get rows in the summary, but no reports. */
  readonly isRowsOnly?: boolean;
  /** These two are from its options. */
  readonly selection?: Selection;
  readonly decisions?: DecisionsForm;
  /** It is a table that an earlier release solved, wholly or in part, and kept no plans of. */
  readonly lacksPlans?: boolean;
}

export interface PackHead {
  /** New each time that the pack is opened, as `retry` does to the same upload. Only this run may end it. */
  readonly run: string;
  /** Absent if the key held nothing, or S3 refused to describe it. */
  readonly input?: UploadRef;
  /** The key held `input` at this time, in milliseconds since the epoch. */
  readonly openedAt: number;
  /** That of the S3 event for which the pack was opened. */
  readonly sequencer?: string;
  /** Absent if the pack could not be read. */
  readonly contents?: Contents;
  readonly ending?: Ending;
  /** The keys of its table of decisions, once it has ended. */
  readonly decisionKeys?: readonly string[];
  /** The label of `P.txt` and `P.json`, which only a pack that could not be read has. */
  readonly report?: PairLabel;
}

/** One run of a pack that could be read. */
export interface StoredPack extends Contents, Pick<PackHead, 'run' | 'openedAt'> {
  readonly key: string;
  readonly input: UploadRef;
}

export interface SeenHead {
  readonly head?: PackHead;
  /** Absent if the head is not stored, but was worked out from the results of an earlier release. */
  readonly etag?: string;
  /** In milliseconds since the epoch, rounded down to a second. */
  readonly writtenAt: number;
}

export const headKey = (packKey: string): string => `${folderOfBatch(packKey)}simplex-head`;

/** A pack whose key leaves no room for its results gets two reports that say so, as a model does. */
export function hasHead(key: string): boolean {
  return isPackKey(key) && hasRoomForResults(key);
}

export async function loadHead(results: ObjectStore, key: string): Promise<SeenHead> {
  const { etag, lastModified, value } = await load<PackHead>(results, headKey(key));
  return { head: value, etag, writtenAt: lastModified ? Date.parse(lastModified) : 0 };
}

/** `seen` must have been read BEFORE the input was last checked. Returns whether the head is now this one. */
export async function saveHead(results: ObjectStore, key: string, seen: SeenHead, head: PackHead): Promise<boolean> {
  const revision = randomUUID();
  if (await save(results, headKey(key), seen.etag, head, revision)) return true;
  // If the response to a write is lost, the SDK sends it again, and that one fails its condition.
  return (await load<{ revision: string }>(results, headKey(key))).value?.revision === revision;
}

export function packOf(key: string, head: PackHead | undefined): StoredPack | undefined {
  if (!head?.contents || !head.input) return undefined;
  return { ...head.contents, key, run: head.run, input: head.input, openedAt: head.openedAt };
}
