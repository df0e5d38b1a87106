// `submit --pack`: puts each run of small models into a pack, which is uploaded in their place.
//
// A pack holds neighbours in the summary's order, so the manifest's order is still the summary's. It is named after its
// first model, and ends at a model that is chosen by its name alone. So changing, adding or removing a model changes
// the pack around it, and the other packs need not be sent again.
import { createHash, type Hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isPackKey, memberName, submittedPackName } from '../../pack/names.js';
import { writeTgz } from '../../pack/tar.js';
import { shortDigest } from '../../results/digest.js';
import type { KeyedInput, PackedFiles } from './keys.js';

/** A larger model costs more to solve than to store and announce, so packing it would save little. */
const SMALL_MODEL_BYTES = 256 * 2 ** 10;
/** The limits keep a pack quick to build in memory, and quick to send again. */
const PACK = { usualModels: 4096, mostModels: 16_384, mostBytes: 16 * 2 ** 20 };

interface PackingOptions {
  /** Names each pack after its contents, so that it cannot take the key of one that the batch keeps. */
  readonly isAdded?: boolean;
  mayPack?(input: KeyedInput): boolean;
  tick?(): void;
}

/** Reads the small models. One that cannot be read stays a file, so that it is reported as it would be otherwise. */
export async function packSmallModels(
  inputs: readonly KeyedInput[],
  { isAdded = false, mayPack = () => true, tick }: PackingOptions = {},
): Promise<KeyedInput[]> {
  const result: KeyedInput[] = [];
  let open = new OpenPack();

  async function closePack(): Promise<void> {
    if (open.files.length === 0) return;
    result.push(open.files.length === 1 ? open.files[0] : open.asInput(isAdded));
    open = new OpenPack();
    // The files are read synchronously, which is several times faster. This lets the progress be shown.
    await nextTurn();
  }

  for (const input of inputs) {
    const bytes = canBePacked(input) && mayPack(input) ? tryRead(input) : undefined;
    if (!bytes || !open.hasRoomFor(input, bytes)) await closePack();
    if (bytes) open.add(input, bytes);
    else result.push(input);
    if (endsPack(input.name)) await closePack();
    tick?.();
  }
  await closePack();
  return result;
}

/** Reads the files again, and returns the pack, or nothing if they have changed since they were packed. */
export async function packContents({ files, digest }: PackedFiles): Promise<Buffer | undefined> {
  const hash = createHash('sha256');
  const members = files.map((file) => ({ name: file.name, bytes: read(file) }));
  for (const { name, bytes } of members) addToDigest(hash, name, bytes);
  return hash.digest('hex') === digest ? writeTgz(members) : undefined;
}

class OpenPack {
  readonly files: KeyedInput[] = [];
  private bytes = 0;
  private readonly hash = createHash('sha256');

  hasRoomFor(input: KeyedInput, bytes: Uint8Array): boolean {
    const isFull = this.files.length === PACK.mostModels || this.bytes + bytes.length > PACK.mostBytes;
    const [first = input] = this.files;
    return !isFull && folderAbove(input) === folderAbove(first) && input.flags === first.flags;
  }

  add(input: KeyedInput, bytes: Uint8Array): void {
    this.files.push(input);
    this.bytes += bytes.length;
    addToDigest(this.hash, input.name, bytes);
  }

  /** It has no name, so that its members' rows are named as the files' would be. */
  asInput(isAdded: boolean): KeyedInput {
    const { files } = this;
    const [first, digest] = [files[0], this.hash.digest('hex')];
    return {
      key: folderAbove(first) + submittedPackName((isAdded ? digest : shortDigest(first.name)).slice(0, 16)),
      flags: first.flags,
      name: '',
      path: '',
      reportPath: '',
      members: files.length,
      packed: { files, digest },
    };
  }
}

/** A model whose name an archive or a report would not keep as it is stays a file. */
export function canBePacked({ name, reportPath, size = Infinity }: KeyedInput): boolean {
  return size <= SMALL_MODEL_BYTES && !isPackKey(name) && memberName(name) === name && reportPath === name;
}

function endsPack(name: string): boolean {
  return Number.parseInt(shortDigest(name).slice(0, 8), 16) % PACK.usualModels === 0;
}

/** The batch's folder, or the `inequalities/` in it that `assignKeys` put before the name. The pack lies there too. */
function folderAbove({ key, name }: KeyedInput): string {
  return key.slice(0, -name.length);
}

/** The digest covers the files, not the compressed bytes, which may differ between versions of Node. */
function addToDigest(hash: Hash, name: string, bytes: Uint8Array): void {
  hash.update(`${name}\0${bytes.length}\0`).update(bytes);
}

function read({ bytes, path }: KeyedInput): Uint8Array {
  return bytes ?? readFileSync(path);
}

function tryRead(input: KeyedInput): Uint8Array | undefined {
  try {
    return read(input);
  } catch {
    return undefined;
  }
}
