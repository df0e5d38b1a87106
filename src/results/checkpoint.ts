// A checkpoint records where a solve stopped, so that a later invocation can continue it.
//
// There is one object for each upload, with a format version and a checksum. If it cannot be used, the solve starts
// again from the beginning. The heavy function deletes it once it has written the reports. A job that was given up
// keeps its checkpoint until the bucket expires it, so `simplex-batch retry` continues from there.
import * as z from 'zod/mini';
import type { ObjectStore } from '../aws/object-store.js';
import type { ResumePoint } from '../model/resume-point.js';
import { sha256Hex } from './digest.js';
import { parseJson } from './json.js';

export interface SolveProgress extends ResumePoint {
  readonly secondsUsed: number;
  readonly iterationsUsed: number;
}

export interface CheckpointOwner {
  readonly key: string;
  /** As `identify` gives it. */
  readonly upload: string;
}

interface LoadedCheckpoint {
  /** The ETag of the stored object, even if its contents cannot be used. */
  readonly etag?: string;
  readonly progress?: SolveProgress;
  /** The id of the queue message whose handler saved it. */
  readonly savedBy?: string;
}

/** Version 1 always has a basis, and never a search. */
const VERSION = 2;

const fileSchema = z.object({ version: z.literal([1, VERSION]), sha256: z.string(), checkpoint: z.unknown() });
const checkpointSchema = z.object({
  key: z.string(),
  upload: z.string(),
  savedBy: z.string(),
  secondsUsed: z.number().check(z.minimum(0)),
  iterationsUsed: z.int().check(z.minimum(0)),
  // The arrays are in base64. The notes are doubles, with the least significant byte first.
  basis: z.optional(z.string()),
  search: z.optional(z.object({ fingerprint: z.int(), basis: z.string(), notes: z.optional(z.string()) })),
});

/** The input's key is hashed, because it may already be as long as S3 allows. */
export function checkpointKey({ key, upload }: CheckpointOwner): string {
  return `${sha256Hex(key)}/${upload}.json`;
}

/** The result has no `progress` if the checkpoint is missing, damaged, of another version or of another upload. */
export async function loadCheckpoint(store: ObjectStore, owner: CheckpointOwner): Promise<LoadedCheckpoint> {
  const object = await store.get(checkpointKey(owner));
  if (!object) return {};
  const { etag } = object;
  const file = fileSchema.safeParse(parseJson(object.bytes)).data;
  const saved = checkpointSchema.safeParse(file?.checkpoint).data;
  if (!saved || file?.sha256 !== sha256Hex(JSON.stringify(file?.checkpoint))) return { etag };
  if (saved.key !== owner.key || saved.upload !== owner.upload) return { etag };
  const { savedBy, secondsUsed, iterationsUsed } = saved;
  const basis = saved.basis === undefined ? undefined : decodeBytes(saved.basis);
  const search = saved.search && {
    fingerprint: saved.search.fingerprint,
    basis: decodeBytes(saved.search.basis),
    notes: saved.search.notes === undefined ? undefined : decodeDoubles(saved.search.notes),
  };
  return { etag, savedBy, progress: { basis, search, secondsUsed, iterationsUsed } };
}

/**
 * Writes only if the stored checkpoint still has `etag` or, without one, if none is stored. Returns whether it wrote.
 */
export function saveCheckpoint(
  store: ObjectStore,
  owner: CheckpointOwner,
  progress: SolveProgress,
  { etag, savedBy }: { readonly etag?: string; readonly savedBy: string },
): Promise<boolean> {
  const { basis, search } = progress;
  const checkpoint = {
    ...owner,
    savedBy,
    ...progress,
    basis: basis && encodeBytes(basis),
    search: search && {
      ...search,
      basis: encodeBytes(search.basis),
      notes: search.notes && encodeDoubles(search.notes),
    },
  };
  const body = JSON.stringify({ version: VERSION, sha256: sha256Hex(JSON.stringify(checkpoint)), checkpoint });
  return store.replace(checkpointKey(owner), etag, { body, contentType: 'application/json', metadata: {} });
}

function encodeBytes(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('base64');
}

function decodeBytes(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text, 'base64'));
}

function encodeDoubles(numbers: Float64Array): string {
  const bytes = Buffer.alloc(8 * numbers.length);
  for (let k = 0; k < numbers.length; k++) bytes.writeDoubleLE(numbers[k], 8 * k);
  return encodeBytes(bytes);
}

function decodeDoubles(text: string): Float64Array {
  const bytes = Buffer.from(text, 'base64');
  return Float64Array.from({ length: bytes.length >> 3 }, (_, k) => bytes.readDoubleLE(8 * k));
}
