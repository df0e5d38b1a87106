// Finds what has become of a batch's inputs, for waiting, fetching, counting, listing and retrying alike. `lookUp` judges
// each result. The batch's listings only spare it the requests for objects that are not there.
import type { ObjectHead, ObjectStore } from '../aws/object-store.js';
import { folderOfBatch, summaryKeysIn } from '../contract/batch-layout.js';
import { cancellationCheck, type IsCancelled } from '../results/cancellation.js';
import { type Found, lookUp } from '../results/look-up.js';
import { relativeKeyFault, WHY_MISSING } from '../results/manifest-missing.js';
import type { FileProgress } from '../results/pack-rows.js';
import { type Listing, listOne } from '../results/seen-upload.js';
import { type Contents, type Entry, readContents } from './contents.js';
import type { Deployment } from './deployment.js';

export interface Seen {
  readonly entry: Entry;
  readonly found: Found;
  /** What it still lacks will not be solved until it is submitted again. */
  readonly isCancelled: boolean;
  /** For a pack, once they have been counted: the files that hold its members' results. */
  readonly files?: readonly FileProgress[];
}

/** Why an input, or some members of a pack, have no result. */
export interface Lack {
  readonly reason: string;
  /** None can come unless the user does something. */
  readonly isFinal: boolean;
}

type Watched = Pick<Contents, 'folder' | 'manifest'> & Partial<Pick<Contents, 'listings'>>;

export class Watch<Batch extends Watched = Watched> {
  readonly isCancelled: IsCancelled;
  private readonly listing?: Listing;

  /** With listings, it sees no model's result that came after them. */
  constructor(
    readonly deployment: Deployment,
    readonly batch: Batch,
  ) {
    const { folder, listings } = batch;
    this.listing = listings && { prefix: folder, ...listings };
    const inputs = this.listing ? asListed(deployment.inputs, this.listing) : deployment.inputs;
    this.isCancelled = cancellationCheck({ ...deployment, inputs }, deployment.inputPrefix);
  }

  /** With `willRead`, a model's JSON report is downloaded by the request that finds it. */
  async look(entry: Entry, { willRead = false } = {}): Promise<Seen> {
    const { deployment, isCancelled, listing } = this;
    const options = { since: this.batch.manifest?.storedAt, explain: true, maxBytes: willRead ? Infinity : 0, listing };
    const found: Found = entry.missing
      ? { state: 'pending', key: entry.key, why: 'absent' }
      : await lookUp({ ...deployment, isCancelled }, entry, options);
    if (found.state === 'running') return { entry, found, isCancelled: await isCancelled(entry.key, found.pack.input) };
    const why = found.state === 'pending' ? found.why : found.state === 'ended' && found.ending.reason;
    return { entry, found, isCancelled: why === 'cancelled' };
  }

  async lackOf({ entry, found, isCancelled }: Seen): Promise<Lack> {
    if (entry.missing) return { reason: entry.missing, isFinal: true };
    if (isCancelled) return { reason: 'the batch was cancelled', isFinal: true };
    if (found.state === 'ended') {
      const summary = `s3://${this.deployment.resultsBucket}/${summaryKeysIn(folderOfBatch(entry.key)).csv}`;
      return { reason: `its pack was closed unfinished, and ${summary} says why`, isFinal: true };
    }
    const why = found.state === 'pending' ? found.why : 'unreported';
    const fault = why === 'absent' ? await this.relativeKeyFault(entry) : undefined;
    return { reason: fault ?? WHY_MISSING[why], isFinal: why === 'deleted-unread' };
  }

  relativeKeyFault({ key }: Entry): Promise<string | undefined> {
    const isMeant = async (whole: string) =>
      this.listing?.inputs.has(whole) && !(await listOne(this.deployment.inputs, key));
    return relativeKeyFault(key, this.batch.folder, isMeant);
  }
}

/** `typed` names a batch, a pack, a folder or one key. */
export async function watch(deployment: Deployment, typed: string): Promise<Watch<Contents>> {
  return new Watch(deployment, await readContents(deployment, typed));
}

/** Asks about each object once, and never about one that the listing lacks. A million inputs may share one marker. */
function asListed(store: ObjectStore, { prefix, inputs }: Listing): ObjectStore {
  const heads = new Map<string, Promise<ObjectHead | undefined>>();
  return {
    ...store,
    async head(key) {
      if (key.startsWith(prefix) && !inputs.has(key)) return undefined;
      if (!heads.has(key)) heads.set(key, store.head(key));
      return heads.get(key);
    },
  };
}
