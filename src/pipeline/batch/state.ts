// A batch's progress is stored in the checkpoint bucket, as one small state object and pages of inputs.
// A page holds its inputs with what is known of each, so the manifest is read only when it is opened.
import { randomUUID } from 'node:crypto';
import pMap from 'p-map';
import type { ObjectHead, ObjectStore } from '../../aws/object-store.js';
import { BATCHES_PREFIX } from '../../contract/batch-limits.js';
import type { Brief } from '../../report/brief.js';
import type { Decisions, Selection } from '../../report/summary/decisions.js';
import { parseJson } from '../../results/json.js';
import type { ManifestInput } from './current.js';

const VERSION = 1;

export const PAGE_SIZE = 1000;
/** With `values` or `duals` an input may bring thousands of numbers. */
export const PAGE_SIZE_WITH_DECISIONS = 100;

/** The first pass waits for each input in turn. The second looks again at those that may have changed meanwhile. */
export type Pass = 1 | 2;

export interface Item extends ManifestInput {
  /** The last pass that resolved this input, either with a `brief` or as `missing`. */
  readonly pass?: Pass;
  readonly brief?: Brief;
  readonly decisions?: Decisions;
  /** For a pack that was cut into parts. It takes the place of the `brief`, and grows before the input is resolved. */
  readonly pack?: PackRows;
}

/** The rows that have been found of one upload of a pack. */
export interface PackRows {
  /** As `identify` gives it. */
  readonly upload: string;
  readonly total: number;
  readonly isRowsOnly?: boolean;
  /** The number of the first member without a row. */
  readonly next: number;
  /** The names of the pages that hold the rows, in order. */
  readonly pages: readonly string[];
  /** A member is missing or has failed, which `retry` may put right. */
  readonly mayChange?: boolean;
}

/** The progress through one opened manifest or pack. */
export interface Work {
  /**
   * Part of the pages' keys. It is new each time a manifest is opened, so that a late write cannot reach the new pages.
   */
  readonly id: string;
  /** The invocation that opened the manifest. */
  readonly openedBy: string;
  readonly pages: number;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
  readonly pass: Pass;
  /** The first page on which this pass still has unresolved inputs. */
  readonly cursor: number;
  /** The columns that the manifest asks for, if any. */
  readonly selection?: Selection;
  /** Why the manifest cannot be used. */
  readonly error?: string;
  /** The batch was found to be cancelled, so it waits for nothing more. */
  readonly cancelled?: boolean;
  /** The pack that was opened. Unlike a manifest, it may be deleted, and its batch still ends with a summary. */
  readonly pack?: ObjectHead;
}

export interface BatchState {
  /** In the batch of a pack, the pack stands for the manifest, here and in `manifest`. */
  readonly manifestKey: string;
  /** The upload of the manifest that was opened, as `identify` gives it. */
  readonly manifest?: string;
  readonly work?: Work;
  /** The summary is written and the event is sent. The state stays, so that a duplicate S3 event repeats neither. */
  readonly announced?: boolean;
  /**
   * Until this time, in milliseconds since the epoch, only the invocation that took the lease may work on the batch.
   */
  readonly leasedUntil?: number;
}

/** There is no `value` if the object is missing, damaged or of another version. */
interface Loaded<T> {
  readonly etag?: string;
  readonly value?: T;
}

export const stateKey = (batchId: string): string => `${BATCHES_PREFIX}state/${batchId}.json`;
export const pagesFolder = ({ id }: Work): string => `${BATCHES_PREFIX}work/${id}/`;
export const pageKey = (work: Work, page: number | string): string => `${pagesFolder(work)}${page}.json`;
export const skippedKey = (work: Work): string => pageKey(work, 'skipped');

export async function load<T>(store: ObjectStore, key: string): Promise<Loaded<T>> {
  const object = await store.get(key);
  if (!object) return {};
  const stored = parseJson(new TextDecoder().decode(object.bytes)) as { version?: unknown } | null | undefined;
  return { etag: object.etag, value: stored?.version === VERSION ? (stored as T) : undefined };
}

/**
 * Writes only if the stored object still has `etag`, and returns whether it wrote. The random revision makes every body
 * different, so that an ETag never recurs.
 */
export function save(
  store: ObjectStore,
  key: string,
  etag: string | undefined,
  value: object,
  revision: string = randomUUID(),
): Promise<boolean> {
  const body = JSON.stringify({ ...value, version: VERSION, revision });
  return store.replace(key, etag, { body, contentType: 'application/json', metadata: {} });
}

export async function removeAll(store: ObjectStore, prefix: string): Promise<void> {
  await pMap(store.list(prefix), ({ key }) => store.remove(key), { concurrency: 10 });
}

/** A batch's state as one invocation knows it. */
export class StateFile {
  private constructor(
    private readonly store: ObjectStore,
    private readonly key: string,
    private etag: string | undefined,
    public state: BatchState,
  ) {}

  /**
   * Returns `undefined` if neither a state nor a marker is left, which means that another invocation has closed the
   * batch.
   */
  static async open(store: ObjectStore, batchId: string, markers: readonly string[]): Promise<StateFile | undefined> {
    const key = stateKey(batchId);
    const { etag, value } = await load<BatchState>(store, key);
    if (value) return new StateFile(store, key, etag, value);
    for (const marker of markers) {
      const manifestKey = (await load<BatchState>(store, marker)).value?.manifestKey;
      if (manifestKey) return new StateFile(store, key, etag, { manifestKey });
    }
    return undefined;
  }

  /** Returns false if another invocation has written the state since this one read it. */
  async write(state: BatchState): Promise<boolean> {
    const revision = randomUUID();
    await save(this.store, this.key, this.etag, state, revision);
    // Reading the state back gives its new ETag. It also recognises a write that succeeded although its response was
    // lost.
    const { etag, value } = await load<{ revision: string }>(this.store, this.key);
    if (value?.revision !== revision) return false;
    this.etag = etag;
    this.state = state;
    return true;
  }
}
