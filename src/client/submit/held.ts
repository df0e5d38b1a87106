// The files that a batch holds before a submission, packed ones included. `--add` corrects or keeps each of them, and any
// other submission must not drop one unasked.
import pMap from 'p-map';
import { readArchive } from '../../pack/archive.js';
import { isSubmittedPack, memberKey } from '../../pack/names.js';
import { sourceOfBytes } from '../../pack/source.js';
import { readMembers } from '../../results/pack-rows.js';
import { findUpload } from '../../results/upload.js';
import type { Entry } from '../contents.js';
import { PARALLEL_PACKS } from '../parallel.js';
import type { Watch } from '../watch.js';

interface HeldFile {
  readonly name: string;
  /** For a packed model, the key that it would have as a file. */
  readonly key: string;
}

export interface Held {
  readonly entry: Entry;
  /** It is empty for a pack of `submit --pack` that was never uploaded. */
  readonly files: readonly HeldFile[];
}

export function heldFiles(watch: Watch, entries: readonly Entry[]): Promise<Held[]> {
  async function held(entry: Entry): Promise<Held> {
    if (!isSubmittedPack(entry.key)) return { entry, files: [entry] };
    const leftOut = new Set(entry.without);
    const names = (await packedNames(watch, entry)).filter((name) => !leftOut.has(name));
    return { entry, files: names.map((name) => ({ name, key: memberKey(entry.key, name) })) };
  }
  return pMap(entries, held, PARALLEL_PACKS);
}

/** Only the pack knows the names of its models or, once it has been deleted, its results. */
async function packedNames(watch: Watch, entry: Entry): Promise<string[]> {
  const { deployment } = watch;
  const names: string[] = [];
  const { bytes } = (await findUpload(deployment, entry.key, Infinity)) ?? {};
  if (bytes) {
    for await (const { name } of readArchive(sourceOfBytes(bytes))) names.push(name);
    return names;
  }
  const { pack } = (await watch.look(entry)).found;
  for await (const members of pack ? readMembers(deployment, pack, { whyMissing: 'deleted' }) : []) {
    for (const { row } of members) if ('brief' in row) names.push(row.name);
  }
  return names;
}

/** Gives a function that finds the item which stands for the same file as another: it has its key, or else its name. */
export function finderOf<Item extends HeldFile>(items: readonly Item[]): (file: HeldFile) => Item | undefined {
  const byKey = new Map(items.map((item) => [item.key, item]));
  const byName = new Map(items.filter(({ name }) => name !== '').map((item) => [item.name, item]));
  return ({ key, name }) => byKey.get(key) ?? byName.get(name);
}
