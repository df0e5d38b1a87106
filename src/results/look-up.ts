// Decides whether the results bucket holds the result of an upload. Nothing else does: the batch function, the task
// function and the client all ask here.
//
// It reads the input's head object: `K.json` for a model, `P/simplex-head` for a pack, and summary.html for a manifest.
// That names the upload which it describes. The result is current if this is the upload that the caller names or, if
// the caller names none, the one that the key holds.
import { isRead, type ListedObject, type ObjectHead, type ObjectStore } from '../aws/object-store.js';
import { folderOfBatch, isManifestKey, summaryKeysIn } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import type { Brief } from '../report/brief.js';
import { ANY_UPLOAD, type IsCancelled } from './cancellation.js';
import { reportKeys } from './keys.js';
import { hasHead, headKey, packOf, type StoredPack } from './pack-head.js';
import { type HeadStores, readHead } from './read-head.js';
import { labelOfReport, type PairLabel } from './report-pair.js';
import { type Listing, type SeenUpload, seeUpload } from './seen-upload.js';
import { shortUploadId } from './stored-brief.js';
import { type Ending, storedSummary } from './stored-summary.js';

type LookUpStores = HeadStores & { readonly isCancelled: IsCancelled };

/** A key, and what is known of the upload whose result is wanted, as in an entry of a manifest. */
export interface Wanted {
  readonly key: string;
  readonly sha256?: string;
  readonly uploadId?: string;
}

interface LookUpOptions {
  /**
   * When the caller began to wait, in milliseconds since the epoch. A key that holds nothing may have been deleted after
   * it was solved, or be still to come. With `since`, its result counts only if `Wanted` names it, or it came later.
   */
  readonly since?: number;
  /** Find out why a result is pending. It may cost a request more. */
  readonly explain?: boolean;
  /** Download a JSON report of up to this many bytes, in the same request, for `readReport`. */
  readonly maxBytes?: number;
  /** It saves the requests for a model that has no result, is absent, or that the caller may only list. */
  readonly listing?: Listing;
}

export type PendingReason =
  /** The job is under way, or nothing was done to find another reason. */
  | 'unreported'
  | 'cancelled'
  /** The key holds nothing. */
  | 'absent'
  /** The key holds nothing, and an upload made since the wait began was deleted before the pipeline read it. */
  | 'deleted-unread'
  /** The key holds another upload than the wanted one, which may be still to come. */
  | 'other-upload'
  /** S3 refuses to say what the key holds. */
  | 'refused';

interface Looked {
  readonly key: string;
  /** What the key holds, if it was looked at and holds anything. A model whose `uploadId` is given needs no look. */
  readonly input?: SeenUpload;
  /** Only for a pack that could be read. */
  readonly pack?: StoredPack;
}

interface Pending extends Looked {
  readonly state: 'pending';
  readonly why: PendingReason;
}

/** A model, or a pack that could not be read. */
export interface Reported extends Looked {
  readonly state: 'reported';
  readonly brief: Brief;
  readonly label: PairLabel;
  /** In milliseconds since the epoch, rounded down to a second. */
  readonly writtenAt: number;
  /** The JSON report, for read-reports.ts. A pack's head does not describe it. */
  readonly stored?: Pick<ObjectHead, 'etag' | 'size'> & { readonly bytes?: Uint8Array };
}

interface Running extends Looked {
  readonly state: 'running';
  readonly pack: StoredPack;
}

/** A manifest or pack that has its summary. */
interface Ended extends Looked {
  readonly state: 'ended';
  readonly ending: Ending;
  readonly writtenAt: number;
}

export type Found = Pending | Reported | Running | Ended;

/** What a head object says, and of which upload. */
interface Result {
  readonly found: Reported | Running | Ended;
  readonly writtenAt: number;
  readonly of: {
    readonly id?: string;
    readonly etag?: string;
    readonly modelEtag?: string;
    readonly uploadId?: string;
    /** Absent if the job never read its file. */
    readonly sha256?: string;
  };
}

/**
 * Whether a result is of the upload that the caller names, or of another. It is `unnamed` if the caller gives no upload
 * id. An equal digest does not replace one, because an older upload of the same bytes may have had other options.
 */
type Match = 'named' | 'unnamed' | 'other';

export async function lookUp(stores: LookUpStores, wanted: Wanted, options: LookUpOptions = {}): Promise<Found> {
  const { key } = wanted;
  const { listing } = options;
  const isListedWithout = listing !== undefined && lacksResult(listing, key);
  const result = isListedWithout ? undefined : await readResult(stores, key, options.maxBytes);
  const match = result ? compare(result, wanted) : 'other';
  // A model's reports count whatever its key holds now. A pack's input must be looked at, since its run ends when it is
  // replaced or deleted, and a table's upload id says nothing of its model.
  if (result && match === 'named' && !isPackKey(key)) return result.found;

  const label = result?.found.state === 'reported' ? result.found.label : undefined;
  const wasDeleted = (label?.deletedUploadAt ?? -1) >= (options.since ?? 0);
  // The report on an upload that S3 refused even to describe cannot name that upload, so only its time counts.
  const wasRefused = label?.brief?.errorCode === 'unreadable-file' && label.inputEtag === undefined;
  // Most looks find no result yet. The input is then looked at only if it could show that none will come.
  const needsInput = match !== 'other' || wasDeleted || wasRefused || options.explain;
  if (!needsInput && !(await stores.isCancelled(key, ANY_UPLOAD))) return { state: 'pending', key, why: 'unreported' };

  const seen: SeenUpload | undefined | 'refused' = isListedWithout
    ? listing.inputs.get(key)
    : await seeUpload(stores, key, listing);
  const pending = (why: PendingReason, input?: SeenUpload): Pending => ({ state: 'pending', key, why, input });
  if (seen === 'refused') return result && wasRefused ? result.found : pending('refused');
  if (!seen) {
    if (result && match !== 'other' && countsWithoutInput(result, match, wanted, options)) return result.found;
    if (wasDeleted) return pending('deleted-unread');
    return pending((await stores.isCancelled(key, { storedAt: options.since ?? Infinity })) ? 'cancelled' : 'absent');
  }

  if (wanted.uploadId !== undefined && seen.id !== undefined && seen.uploadId !== wanted.uploadId) {
    return pending('other-upload', seen);
  }
  if (result && wasRefused) {
    if (isWrittenSince(result, seen)) return { ...result.found, input: seen };
  } else if (result && describes(result, seen)) {
    if (match === 'other') return pending('other-upload', seen);
    // A digest cannot be compared with that of a job which never read its file. The result then counts only for an
    // upload made since the wait began, because an earlier one may be about to be replaced.
    const isUnchecked = match === 'unnamed' && wanted.sha256 !== undefined && result.of.sha256 === undefined;
    const isOld = seen.storedAt <= (options.since ?? -1);
    if (!(isUnchecked && isOld)) return { ...(await unlessRevived(stores, result.found, seen)), input: seen };
  }
  return pending((await stores.isCancelled(key, seen)) ? 'cancelled' : 'unreported', seen);
}

/** A pack of the second release has no head, so no listing shows that a pack has no result. */
function lacksResult({ prefix, results }: Listing, key: string): boolean {
  return key.startsWith(prefix) && !isPackKey(key) && !results.has(headKeyOf(key));
}

/** The key of the object that `lookUp` reads. While its ETag stays the same, no result has come. */
export function headKeyOf(key: string): string {
  if (isManifestKey(key)) return summaryKeysIn(folderOfBatch(key)).html;
  return hasHead(key) ? headKey(key) : reportKeys(key).json;
}

/** An estimate from two listings, for more models than can be looked up. `head` is the object at `headKeyOf`. */
export function seemsReported(input: ListedObject, head: ListedObject | undefined): boolean {
  return head !== undefined && isWrittenSince({ writtenAt: head.storedAt }, input);
}

async function readResult(stores: HeadStores, key: string, maxBytes = 0): Promise<Result | undefined> {
  if (isManifestKey(key)) {
    const summary = await storedSummary(stores.results, key);
    if (!summary) return undefined;
    const { upload: id, writtenAt, ...ending } = summary;
    return { found: { state: 'ended', key, ending, writtenAt }, writtenAt, of: { id } };
  }
  return hasHead(key) ? packResult(stores, key) : modelResult(stores.results, key, maxBytes);
}

async function modelResult(results: ObjectStore, key: string, maxBytes: number): Promise<Result | undefined> {
  const { json } = reportKeys(key);
  const object = await (maxBytes > 0 ? results.getUpTo(json, maxBytes) : results.head(json));
  const label = labelOfReport(object);
  if (!object || !label?.brief) return undefined;
  const { brief, upload: id, inputEtag: etag } = label;
  const writtenAt = Date.parse(object.lastModified);
  const stored = { etag: object.etag, size: object.size, bytes: isRead(object) ? object.bytes : undefined };
  return {
    found: { state: 'reported', key, brief, label, writtenAt, stored },
    writtenAt,
    of: { id, etag, uploadId: brief.uploadId, sha256: brief.sha256 ?? undefined },
  };
}

async function packResult(stores: HeadStores, key: string): Promise<Result | undefined> {
  const { head, writtenAt } = await readHead(stores, key);
  if (!head) return undefined;
  const { input, ending, report: label } = head;
  const pack = packOf(key, head);
  const sha256 = pack?.sha256 || label?.brief?.sha256 || undefined;
  const of = { id: input?.id, etag: input?.etag, modelEtag: input?.model?.etag, uploadId: input?.uploadId, sha256 };
  if (label?.brief) return { found: { state: 'reported', key, brief: label.brief, label, writtenAt }, writtenAt, of };
  if (!pack) return undefined;
  const found: Found = ending ? { state: 'ended', key, pack, ending, writtenAt } : { state: 'running', key, pack };
  return { found, writtenAt, of };
}

function compare({ of }: Result, { key, sha256, uploadId }: Wanted): Match {
  if (sha256 !== undefined && of.sha256 !== undefined && of.sha256 !== sha256) return 'other';
  // A summary does not repeat its manifest's upload id, so that is compared with the manifest itself.
  if (uploadId === undefined || isManifestKey(key)) return 'unnamed';
  return of.uploadId === uploadId || of.uploadId === shortUploadId(uploadId) ? 'named' : 'other';
}

function countsWithoutInput(result: Result, match: Match, { key, sha256 }: Wanted, { since }: LookUpOptions): boolean {
  // Deleting a manifest closes its batch.
  if (isManifestKey(key)) return false;
  if (match === 'named' || since === undefined || result.writtenAt > since) return true;
  return sha256 !== undefined && sha256 === result.of.sha256;
}

/**
 * A listing shows only an upload's ETag and time. That misses one case: the same bytes uploaded again within a second of
 * their result.
 */
function describes(result: Result, seen: SeenUpload): boolean {
  const { id, etag, modelEtag } = result.of;
  if (seen.id !== undefined) return seen.id === id;
  const isSameModel = !seen.model || (modelEtag ?? seen.model.etag) === seen.model.etag;
  return etag === seen.etag && isSameModel && isWrittenSince(result, seen);
}

/** A result's time is in whole seconds, and a listing's may not be. */
function isWrittenSince({ writtenAt }: Pick<Result, 'writtenAt'>, { storedAt }: SeenUpload): boolean {
  return writtenAt > storedAt - 1000;
}

/** A pack whose folder is no longer cancelled keeps the summary of its cancellation until it is opened again. */
async function unlessRevived(stores: LookUpStores, found: Result['found'], seen: SeenUpload): Promise<Found> {
  const wasCancelled = found.state === 'ended' && found.pack && found.ending.reason === 'cancelled';
  if (!wasCancelled || (await stores.isCancelled(found.key, seen))) return found;
  return { state: 'pending', key: found.key, why: 'unreported' };
}
