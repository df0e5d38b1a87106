/** The members of a zip or tar file. It is read in one pass, and only one member is held at a time. */

import { createHash } from 'node:crypto';
import type { ByteSource } from '../formats/byte-source.js';
import { isGzip } from '../formats/compression/gzip.js';
import { COMPRESSION_SUFFIXES } from '../formats/compression/unpack.js';
import { isUndecoded } from '../formats/encoding/decode.js';
import { SUFFIXES } from '../formats/index.js';
import { LIMITS, oversizedFile } from '../formats/limits.js';
import { InputError } from '../model/input-error.js';
import { PACK_LIMITS, PackBudget, type PackLimits, PastPackLimit } from './limits.js';
import { isArchiveKey, isInputKey, isTableKey, memberName } from './names.js';
import type { Member } from './pack.js';
import { BlockReader, type Entry, sourceOfBytes } from './source.js';
import { tarEntries } from './tar.js';
import { zipEntries } from './zip.js';

/** What an archive holds under one name: a member, or a file that is no model. */
type Found = Member | { readonly name: string; readonly isSkipped: true };

const TABLE_ERROR = {
  code: 'table-in-archive',
  message: 'A scenario table is not run from within an archive. Send it and its model as files of their own.',
};

/** Such a name would not match the user's own, and might match another. */
const NAME_ERROR = {
  code: 'unknown-encoding',
  message: 'The archive does not store this name in UTF-8. Rename the file, and make the archive again.',
};

const SIGNATURE_BYTES = 262;
/** Matches before the last suffix of a name that is not that of a compression. */
const BEFORE_SUFFIXES = new RegExp(`(?=\\.\\w+(?:$|${COMPRESSION_SUFFIXES.source}))`, 'i');
/** Longer names are remembered by their digest, so that a million of them take little memory. */
const LONGEST_REMEMBERED = 48;

/**
 * Yields the models in the archive's order, and calls `onSkipped` for each other file. An archive within it reads as a
 * folder too.
 *
 * @throws InputError if the archive is damaged, encrypted, past a limit or without a model. That may come after the
 * last member, since gzip's checksum is at the end. So no member can be trusted until all have been read.
 */
export async function* readArchive(
  source: ByteSource,
  onSkipped: (name: string) => void = () => {},
  limits: PackLimits = PACK_LIMITS,
): AsyncGenerator<Member> {
  const budget = new PackBudget(limits);
  const copies = new Map<string, number>();
  for await (const found of contentsOf(source, '', 1, budget)) {
    if ('isSkipped' in found) onSkipped(found.name);
    else {
      budget.spend('members', 1);
      yield withUniqueName(found, copies);
    }
  }
  if (copies.size === 0) {
    throw new InputError('no-models', `The archive holds no model file. A model's name ends in ${SUFFIXES}.`);
  }
}

async function* contentsOf(
  source: ByteSource,
  folder: string,
  depth: number,
  budget: PackBudget,
): AsyncGenerator<Found> {
  if (depth > budget.limits.nesting) throw new PastPackLimit('nesting', budget.limits.nesting);
  for await (const entry of await entriesOf(new BlockReader(source), budget)) {
    const own = memberName(entry.path);
    if (own === undefined) continue;
    const name = folder + own;
    const error = entry.error ?? (entry.size > LIMITS.storedBytes ? oversizedFile(entry.size) : undefined);
    if (isTableKey(name)) yield { name, error: TABLE_ERROR };
    else if (!isInputKey(name)) yield { name, isSkipped: true };
    else if (isUndecoded(name)) yield { name, error: NAME_ERROR };
    else if (error) yield unreadableMember(name, error);
    else if (isArchiveKey(name)) yield* nestedContents(sourceOfBytes(await entry.read()), name, depth + 1, budget);
    else yield { name, bytes: await entry.read() };
  }
}

/** An inner archive is checked whole before its members are given out, so that its damage spoils its own row alone. */
async function* nestedContents(
  source: ByteSource,
  name: string,
  depth: number,
  budget: PackBudget,
): AsyncGenerator<Found> {
  const trial = budget.copy();
  try {
    for await (const _ of contentsOf(source, '', depth, trial));
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof PastPackLimit) throw error;
    budget.catchUpWith(trial);
    return yield unreadableMember(name, error);
  }
  yield* contentsOf(source, `${name}/`, depth, budget);
}

function unreadableMember(name: string, { code, message }: { code: string; message: string }): Member {
  return { name, error: { code, message } };
}

/** The first bytes decide, because a browser may unpack a download and keep its name. */
async function entriesOf(bytes: BlockReader, budget: PackBudget): Promise<AsyncIterable<Entry>> {
  const start = await bytes.read(0, Math.min(bytes.size, SIGNATURE_BYTES));
  if (isGzip(start)) return tarEntries(bytes, true, budget);
  const text = start.toString('latin1');
  if (['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08'].some((zip) => text.startsWith(zip))) return zipEntries(bytes, budget);
  // A tar header pads its name with zeros, or else has the signature "ustar".
  if (text.endsWith('ustar') || text[99] === '\0') return tarEntries(bytes, false, budget);
  const kind = bytes.size === 0 ? 'empty' : 'not a zip or tar archive, whatever its name says';
  throw new InputError('not-an-archive', `The file is ${kind}.`);
}

/** An archive may hold one name twice. Each copy gets a row of its own: `a.lp`, then `a~2.lp`. */
function withUniqueName(member: Member, copies: Map<string, number>): Member {
  const idOf = (name: string): string =>
    name.length > LONGEST_REMEMBERED ? createHash('sha256').update(name).digest('base64') : name;
  const id = idOf(member.name);
  let { name } = member;
  let copy = copies.get(id) ?? 0;
  do {
    if (++copy > 1) name = member.name.replace(BEFORE_SUFFIXES, `~${copy}`);
  } while (copy > 1 && copies.has(idOf(name)));
  copies.set(id, copy);
  if (copy === 1) return member;
  copies.set(idOf(name), 1);
  const warning = `The archive holds ${member.name} more than once. This is a later copy, so it was given a number.`;
  return { ...member, name, warnings: [warning] };
}
