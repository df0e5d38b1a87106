// A pack is read once, and cut into parts: runs of members, which lie in the checkpoint bucket until the pack is done.
//
// The plan is written after the last part, and only if the whole pack was sound. Each upload has its own plan and
// parts, and is always cut in the same way, so two invocations that cut it at once store the same parts.

import type { ObjectStore } from '../../aws/object-store.js';
import { PACKS_PREFIX } from '../../contract/batch-limits.js';
import type { Member, MemberError } from '../../pack/member.js';
import type { Selection } from '../../report/summary/decisions.js';
import { shortDigest } from '../../results/digest.js';
import type { PackLabel } from '../../results/pack-reports.js';
import { load, removeAll, save } from '../../results/stored-json.js';

export interface PackUpload {
  readonly key: string;
  /** As `identify` gives it. */
  readonly upload: string;
}

interface PackPlan extends PackLabel {
  /** The number of each part's first member, which also names the part. */
  readonly parts: readonly number[];
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  readonly selection?: Selection;
  readonly skipped: readonly string[];
}

/** A large member has neither `bytes` nor an `error`. It is a part by itself, and its bytes are a separate object. */
export interface StoredMember extends Pick<Member, 'name' | 'warnings'> {
  /** In base64. */
  readonly bytes?: string;
  readonly error?: MemberError;
}

const folderOf = ({ key, upload }: PackUpload): string => `${PACKS_PREFIX}${shortDigest(key)}/${upload}/`;
const planKey = (pack: PackUpload): string => `${folderOf(pack)}plan.json`;
const partKey = (pack: PackUpload, part: number): string => `${folderOf(pack)}${part}.json`;
const largeMemberName = (part: number): string => `${part}.model`;

export async function savePlan(store: ObjectStore, pack: PackUpload, plan: PackPlan): Promise<void> {
  const key = planKey(pack);
  await ensureStored(store, key, save(store, key, (await store.head(key))?.etag, plan));
}

export async function loadPlan(store: ObjectStore, pack: PackUpload): Promise<PackPlan | undefined> {
  return (await load<PackPlan>(store, planKey(pack))).value;
}

export async function savePart(
  store: ObjectStore,
  pack: PackUpload,
  part: number,
  members: readonly Member[],
  isLarge: boolean,
): Promise<void> {
  const stored: StoredMember[] = [];
  for (const member of members) {
    if ('error' in member) stored.push(member);
    else if (isLarge) {
      await saveBeside(store, pack, largeMemberName(part), member.bytes);
      stored.push({ ...member, bytes: undefined });
    } else stored.push({ ...member, bytes: Buffer.from(member.bytes).toString('base64') });
  }
  const key = partKey(pack, part);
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

/** A write may lose to that of another invocation which stores the same thing, and that one may then fail. */
export async function ensureStored(store: ObjectStore, key: string, write: Promise<boolean>): Promise<void> {
  if (!(await write) && !(await store.head(key))) throw new Error(`S3 did not store ${key}`);
}

export async function loadPart(
  store: ObjectStore,
  pack: PackUpload,
  part: number,
): Promise<StoredMember[] | undefined> {
  return (await load<{ members: StoredMember[] }>(store, partKey(pack, part))).value?.members;
}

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

export function removeParts(store: ObjectStore, pack: PackUpload): Promise<void> {
  return removeAll(store, folderOf(pack));
}
