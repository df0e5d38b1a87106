// Splits a manifest into stored pages of inputs, and at the end turns those pages into the rows of the summary.
import { randomBytes, randomUUID } from 'node:crypto';
import pMap, { pMapIterable } from 'p-map';
import type { ObjectHead, ObjectStore } from '../../aws/object-store.js';
import { nameInSummary } from '../../pack/names.js';
import { selectsAny } from '../../report/summary/decisions.js';
import type { SummaryRow } from '../../report/summary/summary.js';
import type { Buckets } from '../../results/buckets.js';
import { rowRestorer, rowShortener, type StoredRow } from '../../results/compact-rows.js';
import { reportKeys } from '../../results/keys.js';
import { checkManifest, deadlineOf, manifestInputs } from '../../results/manifest-reader.js';
import { bytesOf, ReplacedWhileRead } from '../../results/object-bytes.js';
import { identify } from '../../results/upload-identity.js';
import { type ManifestInput, nameOfEntry } from './current.js';
import { loadPlan } from './parts.js';
import {
  type Item,
  load,
  PAGE_SIZE,
  PAGE_SIZE_WITH_DECISIONS,
  pageKey,
  pagesFolder,
  removeAll,
  save,
  skippedKey,
  type Work,
} from './state.js';

export interface Page {
  readonly items: Item[];
}

const PAGE_REQUESTS = { concurrency: 10 };
/** A page of a pack has thousands of rows, so few are held in memory. */
const PAGES_AHEAD = { concurrency: 3 };
/** A page of a pack takes no further file's rows once it has this many rows, or this many values and duals. */
const FULL_MEMBER_PAGE = { rows: 1000, numbers: 100_000 };

const pageNumbers = ({ pages }: Work): number[] => Array.from({ length: pages }, (_, page) => page);

/**
 * An unusable manifest gives no pages and an `error`. The manifest is read twice, because the size of a page depends on
 * settings that may follow the inputs. Returns `undefined` if it was replaced meanwhile.
 */
export async function writeManifestPages(
  { inputs, checkpoints }: Buckets,
  key: string,
  manifest: ObjectHead,
  openedBy: string,
): Promise<Work | undefined> {
  const source = bytesOf(inputs, key, manifest);
  const work = newWork(openedBy);
  try {
    const checked = await checkManifest(source);
    if ('error' in checked) return { ...work, error: checked.error };
    const { skipped = [], values, duals } = checked.settings;
    const selection = selectsAny({ values, duals }) ? { values, duals } : undefined;
    const deadline = deadlineOf(checked.settings, manifest.lastModified);
    return await writePages(checkpoints, { ...work, deadline, selection }, manifestInputs(source), skipped);
  } catch (error) {
    if (!(error instanceof ReplacedWhileRead)) throw error;
    await removePages(checkpoints, work);
    return undefined;
  }
}

/**
 * A pack's batch has the pack as its one input. Returns `undefined` if this upload has not been cut into parts yet. The
 * function that cuts it registers the batch again.
 */
export async function writePackPages(
  store: ObjectStore,
  key: string,
  pack: ObjectHead,
  openedBy: string,
): Promise<Work | undefined> {
  const plan = await loadPlan(store, { key, upload: identify(pack) });
  if (!plan) return undefined;
  const { deadline, selection, skipped } = plan;
  return writePages(store, { ...newWork(openedBy), deadline, selection, pack }, [[{ key, name: '' }]], skipped);
}

function newWork(openedBy: string): Work {
  return { id: randomUUID(), openedBy, pass: 1, cursor: 0, pages: 0, deadline: 0 };
}

async function writePages(
  store: ObjectStore,
  work: Work,
  inputs: AsyncIterable<readonly ManifestInput[]> | Iterable<readonly ManifestInput[]>,
  skipped: readonly string[],
): Promise<Work> {
  const size = work.selection ? PAGE_SIZE_WITH_DECISIONS : PAGE_SIZE;
  async function* pages(): AsyncGenerator<Page> {
    const items: Item[] = [];
    for await (const some of inputs) {
      for (const input of some) if (items.push(itemOf(input)) === size) yield { items: items.splice(0) };
    }
    if (items.length > 0) yield { items };
  }
  const written = await pMap(pages(), (page, at) => save(store, pageKey(work, at), undefined, page), PAGE_REQUESTS);
  await save(store, skippedKey(work), undefined, { skipped });
  return { ...work, pages: written.length };
}

/** Only the known fields are copied: a manifest may have others, whose names could clash with those of an `Item`. */
function itemOf({ key, name, sha256, uploadId, missing }: ManifestInput): Item {
  // An input that the manifest declares missing will never arrive, so it counts as resolved in both passes.
  return missing === undefined ? { key, name, sha256, uploadId } : { key, name, missing, pass: 2 };
}

/**
 * Stores the rows of a pack's members. Slow members have a file of reports each, and writing the summary reads every
 * page several times, so the rows of small files share a page.
 */
export function memberPageWriter(store: ObjectStore, work: Work) {
  const names: string[] = [];
  let rows: SummaryRow[] = [];
  let numbers = 0;

  async function savePage(): Promise<void> {
    // The name is random, because two invocations may find different rows for the same members.
    const name = randomBytes(8).toString('hex');
    await save(store, pageKey(work, name), undefined, { rows: rows.map(rowShortener()) });
    names.push(name);
    rows = [];
    numbers = 0;
  }

  return {
    async add(more: readonly SummaryRow[]): Promise<void> {
      rows = rows.concat(more);
      for (const row of more) if ('brief' in row) numbers += row.decisions?.numbers.length ?? 0;
      if (rows.length >= FULL_MEMBER_PAGE.rows || numbers >= FULL_MEMBER_PAGE.numbers) await savePage();
    },
    /** Returns the names of the pages, in order. */
    async finish(): Promise<string[]> {
      if (rows.length > 0) await savePage();
      return names;
    },
  };
}

/** Something that the batch stored is gone or damaged, so it must start again from its manifest. */
export class LostPage extends Error {}

async function loadPage<Stored>(store: ObjectStore, key: string): Promise<Stored> {
  const { value } = await load<Stored>(store, key);
  if (!value) throw new LostPage(`${key} is lost`);
  return value;
}

/** Yields the rows of one page at a time, and reads a few pages ahead. A pack's members take the place of its row. */
export async function* readRows(store: ObjectStore, work: Work, folder: string): AsyncGenerator<SummaryRow[]> {
  async function membersOn(page: string, pack: string): Promise<SummaryRow[]> {
    const { rows } = await loadPage<{ rows: StoredRow<SummaryRow>[] }>(store, pageKey(work, page));
    return rows.map(rowRestorer()).map((row) => {
      const name = nameInSummary(pack, row.name);
      if (!('brief' in row)) return { name, missing: row.missing };
      const { reportFile, brief, decisions } = row;
      return { name, reportFile: reportFile && pathFrom(folder, reportFile), brief, decisions };
    });
  }

  async function* readers(): AsyncGenerator<() => SummaryRow[] | Promise<SummaryRow[]>> {
    const pages = pMapIterable(pageNumbers(work), (page) => loadPage<Page>(store, pageKey(work, page)), PAGE_REQUESTS);
    for await (const { items } of pages) {
      let start = 0;
      for (const [at, item] of items.entries()) {
        if (!item.pack && at + 1 < items.length) continue;
        const files = items.slice(start, item.pack ? at : at + 1);
        if (files.length > 0) yield () => files.map((file) => rowOf(file, folder));
        for (const page of item.pack?.pages ?? []) yield () => membersOn(page, nameOfEntry(item, folder));
        start = at + 1;
      }
    }
  }
  yield* pMapIterable(readers(), (read) => read(), PAGES_AHEAD);
}

export async function readSkipped(store: ObjectStore, work: Work): Promise<string[]> {
  return (await loadPage<{ skipped: string[] }>(store, skippedKey(work))).skipped;
}

export function removePages(store: ObjectStore, work: Work): Promise<void> {
  return removeAll(store, pagesFolder(work));
}

function rowOf(item: Item, folder: string): SummaryRow {
  const { key, brief, decisions, missing = '' } = item;
  // A pack that `submit --pack` made has an empty name, which serves only for the rows of its members.
  const name = nameOfEntry({ key, name: item.name || undefined }, folder);
  if (!brief) return { name, missing };
  return { name, reportPath: pathFrom(folder, reportKeys(key).json.slice(0, -'.json'.length)), brief, decisions };
}

function pathFrom(folder: string, key: string): string {
  return key.startsWith(folder) ? key.slice(folder.length) : folder.replace(/[^/]*\//g, '../') + key;
}
