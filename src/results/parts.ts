// A pack is read once, and cut into parts: runs of members, which lie in the checkpoint bucket until the pack is done.
//
// Each upload has its own parts, and is always cut in the same way, so two invocations that cut it at once store the
// same ones.
import type { ObjectStore } from '../aws/object-store.js';
import { PACKS_PREFIX } from '../contract/batch-limits.js';
import type { Member, MemberError } from '../pack/member.js';
import type { Selection } from '../report/summary/decisions.js';
import { shortDigest } from './digest.js';
import type { StoredPack } from './pack-head.js';
import type { PackLabel } from './pack-reports.js';
import { load, removeAll } from './stored-json.js';

export interface PackUpload {
  readonly key: string;
  /** As `identify` gives it. */
  readonly upload: string;
}

/** A large member has neither `bytes` nor an `error`. It is a part by itself, and its bytes are a separate object. */
export interface StoredMember extends Pick<Member, 'name' | 'warnings'> {
  /** In base64. */
  readonly bytes?: string;
  readonly error?: MemberError;
}

type PackRun = Pick<StoredPack, 'key' | 'input'>;

/** The release that first had packs kept all that it knew of a pack in this file. Now it holds only `skipped`. */
const PLAN = 'plan.json';

const folderOfKey = (key: string): string => `${PACKS_PREFIX}${shortDigest(key)}/`;
const folderOf = ({ key, upload }: PackUpload): string => `${folderOfKey(key)}${upload}/`;
const partKey = (pack: PackUpload, part: number): string => `${folderOf(pack)}${part}.json`;
const uploadOf = ({ key, input }: PackRun): PackUpload => ({ key, upload: input.id });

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

/** The names of the pack's files that are not models. */
export async function loadSkipped(store: ObjectStore, pack: PackRun): Promise<string[]> {
  return (await load<{ skipped: string[] }>(store, folderOf(uploadOf(pack)) + PLAN)).value?.skipped ?? [];
}

/** Without an `upload`, it gives the newest plan of the key. */
export async function loadReleasedPlan(
  store: ObjectStore,
  key: string,
  upload?: string,
): Promise<(PackLabel & { readonly selection?: Selection }) | undefined> {
  let newest = { key: upload && folderOf({ key, upload }) + PLAN, storedAt: 0 };
  for await (const object of upload ? [] : store.list(folderOfKey(key))) {
    if (object.key.endsWith(PLAN) && object.storedAt >= newest.storedAt) newest = object;
  }
  const plan = newest.key ? (await load<PackLabel>(store, newest.key)).value : undefined;
  return plan?.upload ? plan : undefined;
}

export function removeParts(store: ObjectStore, pack: PackRun): Promise<void> {
  return removeAll(store, folderOf(uploadOf(pack)));
}
