// Learns from listings of the results bucket which awaited inputs have something new, so that no others are looked up.
import { folderOfBatch } from '../contract/batch-layout.js';
import { isPackKey } from '../pack/names.js';
import { headKeyOf } from '../results/look-up.js';
import { placeOfReportFile } from '../results/pack-reports.js';
import type { Entry } from './contents.js';
import type { Deployment } from './deployment.js';
import { inListingOrder, listPage } from './listing.js';

export class Arrivals {
  /** By their head objects' keys, in the order in which a listing reaches their results. */
  private readonly awaited: Map<string, Entry>;
  /** Of the objects that have been seen for those entries. */
  private readonly etags = new Map<string, string>();
  private readonly prefix: string;

  constructor(
    private readonly deployment: Deployment,
    folder: string,
    entries: readonly Entry[],
  ) {
    const sorted = entries
      .map((entry) => ({ entry, start: startOf(entry) }))
      .sort((a, b) => inListingOrder(a.start, b.start));
    this.awaited = new Map(sorted.map(({ entry }) => [headKeyOf(entry.key), entry]));
    this.prefix = entries.every(({ key }) => key.startsWith(folder)) ? folder : deployment.inputPrefix;
  }

  get size(): number {
    return this.awaited.size;
  }

  entries(): Iterable<Entry> {
    return this.awaited.values();
  }

  stopAwaiting({ key }: Entry): void {
    this.awaited.delete(headKeyOf(key));
    this.etags.delete(headKeyOf(key));
  }

  /**
   * Lists once the results of all that is awaited. For each page it yields the entries with a new object, and the number
   * of keys. A page starts at a result that is still awaited, so that collected ones are not listed over and over.
   */
  async *poll(): AsyncGenerator<{ readonly changed: ReadonlySet<Entry>; readonly listed: number }> {
    let reached = '';
    for (const [head, entry] of this.awaited) {
      // A pack's files may fill several pages before its head.
      while (inListingOrder(head, reached) > 0) {
        const start = startOf(entry);
        const after = inListingOrder(start, reached) > 0 ? start : reached;
        const { objects, hasMore } = await listPage(this.deployment.results, this.prefix, after);
        yield { changed: new Set(objects.flatMap((object) => this.entryIfNew(object) ?? [])), listed: objects.length };
        if (!hasMore) return;
        reached = objects.at(-1)?.key ?? head;
      }
    }
  }

  private entryIfNew({ key, etag }: { readonly key: string; readonly etag: string }): Entry | undefined {
    const pack = placeOfReportFile(key)?.packKey;
    const entry = this.awaited.get(pack === undefined ? key : headKeyOf(pack));
    if (!entry || this.etags.get(key) === etag) return undefined;
    this.etags.set(key, etag);
    return entry;
  }
}

/** A key just before those of the entry's results. */
function startOf({ key }: Entry): string {
  const head = headKeyOf(key);
  return isPackKey(key) && head.startsWith(folderOfBatch(key)) ? folderOfBatch(key) : head.slice(0, -1);
}
