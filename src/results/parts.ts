// A pack is read once, and cut into parts: runs of members, which lie in the checkpoint bucket until the pack is done.
//
// Each upload has its own parts, and is always cut in the same way, so two invocations that cut it at once store the
// same ones.
import type { ObjectStore } from '../aws/object-store.js';
import { PACKS_PREFIX } from '../contract/batch-limits.js';
import type { Member, MemberError, Part } from '../pack/pack.js';
import type { Selection } from '../report/summary/decisions.js';
import { shortDigest } from './digest.js';
import type { PackLabel } from './pack-reports.js';
import { ensureStored, load, removeAll, save } from './stored-json.js';
import type { UploadRef } from './upload.js';

interface PackUpload {
  readonly key: string;
  readonly input: Pick<UploadRef, 'id'>;
}

/** A large member has neither `bytes` nor an `error`. It is a part by itself, and its bytes are a separate object. */
export interface StoredMember extends Pick<Member, 'name' | 'warnings'> {
  /** In base64. */
  readonly bytes?: string;
  readonly error?: MemberError;
}

/** It holds the names of skipped files. One from the second release also has what a pack's head has now. */
const PLAN = 'plan.json';

const folderOfUploads = (key: string): string => `${PACKS_PREFIX}${shortDigest(key)}/`;
const folderOf = ({ key, input }: PackUpload): string => `${folderOfUploads(key)}${input.id}/`;
const partKey = (pack: PackUpload, part: number): string => `${folderOf(pack)}${part}.json`;

const largeMemberName = (part: number): string => `${part}.model`;

export async function savePart(store: ObjectStore, pack: PackUpload, { first, members, isLarge }: Part): Promise<void> {
  const stored: StoredMember[] = [];
  for (const member of members) {
    const { name, warnings } = member;
    if ('error' in member) {
      stored.push(member);
      continue;
    }
    const bytes = 'bytes' in member ? member.bytes : JSON.stringify(member.scenario);
    if (isLarge) await saveBeside(store, pack, largeMemberName(first), bytes);
    stored.push({ name, warnings, bytes: isLarge ? undefined : Buffer.from(bytes).toString('base64') });
  }
  const key = partKey(pack, first);
  await ensureStored(store, key, save(store, key, undefined, { members: stored }));
}

/** Stores bytes that lie beside the parts, and are removed with them. */
export function saveBeside(
  store: ObjectStore,
  pack: PackUpload,
  name: string,
  body: string | Uint8Array,
): Promise<void> {
  const key = folderOf(pack) + name;
  const object = { body, contentType: 'application/octet-stream', metadata: {} };
  return ensureStored(store, key, store.replace(key, undefined, object));
}

export async function loadBeside(store: ObjectStore, pack: PackUpload, name: string): Promise<Uint8Array | undefined> {
  return (await store.get(folderOf(pack) + name))?.bytes;
}

/** `stored` are members of the given part. */
export async function withBytes(
  store: ObjectStore,
  pack: PackUpload,
  part: number,
  stored: readonly StoredMember[],
): Promise<Member[]> {
  const members: Member[] = [];
  for (const { name, warnings, error, bytes: encoded } of stored) {
    if (error) members.push({ name, warnings, error });
    else {
      const bytes =
        encoded === undefined ? await loadBeside(store, pack, largeMemberName(part)) : Buffer.from(encoded, 'base64');
      if (!bytes) throw new Error(`The checkpoint bucket has lost ${name} of ${pack.key}`);
      members.push({ name, warnings, bytes });
    }
  }
  return members;
}

export async function loadPart(
  store: ObjectStore,
  pack: PackUpload,
  part: number,
): Promise<StoredMember[] | undefined> {
  return (await load<{ members: StoredMember[] }>(store, partKey(pack, part))).value?.members;
}

/** The number of each part's first member, which also names the part, in order. */
export async function listParts(store: ObjectStore, pack: PackUpload): Promise<number[]> {
  const parts: number[] = [];
  for await (const { key } of store.list(folderOf(pack))) {
    const part = /\/(\d+)\.json$/.exec(key)?.[1];
    if (part) parts.push(Number(part));
  }
  return parts.sort((a, b) => a - b);
}

export async function saveSkipped(store: ObjectStore, pack: PackUpload, skipped: readonly string[]): Promise<void> {
  const key = folderOf(pack) + PLAN;
  if (skipped.length > 0) await ensureStored(store, key, save(store, key, undefined, { skipped }));
}

/** The names of the pack's files that are not models. */
export async function loadSkipped(store: ObjectStore, pack: PackUpload): Promise<string[]> {
  return (await load<{ skipped: string[] }>(store, folderOf(pack) + PLAN)).value?.skipped ?? [];
}

/** What the second release stored of an unfinished pack. Without an `upload`, it is that of the key's newest one. */
export async function loadReleasedPlan(
  store: ObjectStore,
  key: string,
  upload?: string,
): Promise<(PackLabel & { readonly selection?: Selection }) | undefined> {
  let newest = { key: upload && folderOf({ key, input: { id: upload } }) + PLAN, storedAt: 0 };
  for await (const object of upload ? [] : store.list(folderOfUploads(key))) {
    if (object.key.endsWith(PLAN) && object.storedAt >= newest.storedAt) newest = object;
  }
  const plan = newest.key ? (await load<PackLabel>(store, newest.key)).value : undefined;
  return plan?.upload ? plan : undefined;
}

export function removeParts(store: ObjectStore, pack: PackUpload): Promise<void> {
  return removeAll(store, folderOf(pack));
}
