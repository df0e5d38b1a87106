// Reads a pack from the input bucket, once and from end to end, and stores its members as parts.
import { createHash } from 'node:crypto';
import { pMapIterable } from 'p-map';
import { isRead, type ObjectHead, type ObjectStore } from '../../../aws/object-store.js';
import { SMALL_JOB_BYTES } from '../../../contract/settings.js';
import { unpacksToMore } from '../../../formats/compression/unpack.js';
import type { Member } from '../../../pack/member.js';
import type { Buckets } from '../../../results/buckets.js';
import { bytesOf } from '../../../results/object-bytes.js';
import { identify } from '../../../results/upload-identity.js';
import { savePart } from '../../batch/parts.js';
import type { HeavyReason } from '../heavy-queue.js';
import type { SolverTurn } from '../solver-turn.js';
import { memberSourceOf, type OpenedPack } from './member-source.js';

interface Part {
  readonly first: number;
  readonly count: number;
  /** Why it belongs in the heavy lane, if it does. */
  readonly reason?: HeavyReason;
}

interface UnsavedPart {
  readonly first: number;
  readonly members: readonly Member[];
  readonly isLarge: boolean;
}

export interface Cut extends Pick<OpenedPack, 'isRowsOnly'> {
  readonly parts: readonly Part[];
  readonly skipped: readonly string[];
}

/** The solver function cuts a pack of up to this many parts itself, and writes its summary without the schedule. */
export const SMALL_PACK_PARTS = 20;

/** The summary names no more of the files that are not models. */
const MOST_SKIPPED = 10_000;
const PARTS_AT_ONCE = { concurrency: 4 };
const DIGEST_BLOCK_BYTES = 16 * 2 ** 20;

/**
 * The solver function gives `takeTurn`, and gets `undefined` as soon as the pack proves to be large, or to have many
 * parts or a large one. The heavy function cuts any pack.
 *
 * @throws InputError if the pack cannot be read.
 */
export async function cutPack(
  buckets: Buckets,
  key: string,
  input: ObjectHead,
  takeTurn?: SolverTurn['takeTurn'],
): Promise<Cut | undefined> {
  if (takeTurn && !isRead(input)) return undefined;
  const pack = { key, upload: identify(input) };
  const skipped: string[] = [];
  const opened = await memberSourceOf(key).open(buckets, {
    key,
    input,
    bytes: bytesOf(buckets.inputs, key, input),
    takeTurn,
    onSkipped(name) {
      if (skipped.length < MOST_SKIPPED) skipped.push(name);
    },
  });
  if (!opened) return undefined;
  const { members, partMembers, reason, isRowsOnly } = opened;

  let isTooMuch = false;
  async function* withinLimit() {
    let count = 0;
    for await (const part of partsOf(members, partMembers)) {
      isTooMuch = takeTurn !== undefined && (part.isLarge || ++count > SMALL_PACK_PARTS);
      if (isTooMuch) return;
      yield part;
    }
  }
  async function store({ first, members, isLarge }: UnsavedPart): Promise<Part> {
    await savePart(buckets.checkpoints, pack, first, members, isLarge);
    return { first, count: members.length, reason: isLarge ? 'large' : reason };
  }
  const parts: Part[] = [];
  for await (const part of pMapIterable(withinLimit(), store, PARTS_AT_ONCE)) parts.push(part);
  return isTooMuch ? undefined : { parts, skipped, isRowsOnly };
}

/** A part has no more bytes than a small job, unless it is one large member. */
async function* partsOf(all: AsyncIterable<Member>, mostMembers: number): AsyncGenerator<UnsavedPart> {
  let open = { first: 1, members: [] as Member[], bytes: 0, isLarge: false };
  for await (const member of all) {
    const bytes = 'bytes' in member ? member.bytes : new Uint8Array();
    const isLarge = bytes.length > SMALL_JOB_BYTES || unpacksToMore(bytes, SMALL_JOB_BYTES);
    const size = bytes.length + member.name.length;
    const { length } = open.members;
    if (length > 0 && (isLarge || open.isLarge || length === mostMembers || open.bytes + size > SMALL_JOB_BYTES)) {
      yield open;
      open = { first: open.first + length, members: [], bytes: 0, isLarge: false };
    }
    open.members.push(member);
    open.bytes += size;
    open.isLarge = isLarge;
  }
  if (open.members.length > 0) yield open;
}

/** The SHA-256 of the pack. It takes a pass of its own, because a zip file is not read in order. */
export async function digestOfPack(inputs: ObjectStore, key: string, input: ObjectHead): Promise<string> {
  const { size, read } = bytesOf(inputs, key, input);
  const hash = createHash('sha256');
  for (let at = 0; at < size; at += DIGEST_BLOCK_BYTES)
    hash.update(await read(at, Math.min(size, at + DIGEST_BLOCK_BYTES)));
  return hash.digest('hex');
}
