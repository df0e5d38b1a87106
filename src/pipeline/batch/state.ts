// A batch's progress is stored in the checkpoint bucket, as one small state object and pages of inputs.
// A page holds its inputs with what is known of each, so the manifest is read only when it is opened.
import { randomUUID } from 'node:crypto';
import type { ObjectStore } from '../../aws/object-store.js';
import { BATCHES_PREFIX } from '../../contract/batch-limits.js';
import type { DecisionsForm } from '../../formats/flags.js';
import type { Brief } from '../../report/brief.js';
import type { Decisions, Selection } from '../../report/summary/decisions.js';
import type { ManifestInput } from '../../results/manifest.js';
import { load, save } from '../../results/stored-json.js';

/** Times in this file are in milliseconds since the epoch. */
export interface Item extends ManifestInput {
  /** The last pass that resolved this input, either with a `brief` or as `missing`. */
  readonly pass?: number;
  readonly brief?: Brief;
  readonly decisions?: Decisions;
  readonly plan?: PlanPlace;
  /** The upload that the brief describes, unless the entry names it. */
  readonly upload?: string;
  /** When the input was stored, if it was looked at. */
  readonly storedAt?: number;
  readonly reportedAt?: number;
  /** For a pack that was cut into parts. It takes the place of the `brief`, and grows before the input is resolved. */
  readonly pack?: PackRows;
}

/** The name of a page of plans, the plan's index there, and its number of values and duals. */
export type PlanPlace = readonly [page: string, index: number, lines: number];

/** The rows that have been found of one upload of a pack. */
export interface PackRows {
  readonly upload: string;
  readonly total: number;
  /** The number of the first member without a row. */
  readonly next: number;
  /** The names of the pages that hold the rows, in order. */
  readonly pages: readonly string[];
  /** How many values and duals their plans have. */
  readonly planLines?: number;
  /** An earlier release solved it, and kept no plans. */
  readonly lacksPlans?: boolean;
  /** Why some members have no report. */
  readonly missing?: string;
  /** A member is missing or has failed, which `retry` may put right. */
  readonly mayChange?: boolean;
}

/** What one pass has seen on the pages that it has finished. */
export interface Findings {
  readonly planLines?: number;
  readonly lacksPlans?: boolean;
  readonly hasMissing?: boolean;
  readonly hasCancelled?: boolean;
  readonly lastReportAt?: number;
  /** When the first and the last of the inputs were stored whose entries give neither a digest nor an upload id. */
  readonly firstUnnamedAt?: number;
  readonly lastUnnamedAt?: number;
  readonly lastUploadAt?: number;
}

/** Where the rows go on: a page of inputs, a piece of that page, and the number of the piece's first row. */
export interface RowPlace {
  readonly page: number;
  readonly piece: number;
  readonly number: number;
}

/** The progress through one opened manifest or pack. */
export interface Work {
  /**
   * Part of the pages' keys. It is new each time a manifest is opened, so that a late write cannot reach the new pages.
   */
  readonly id: string;
  /** The invocation that opened the manifest. */
  readonly openedBy: string;
  /** The uploader's id for the manifest, to tell the states that wait for it if it is deleted. */
  readonly uploadId?: string;
  readonly pages: number;
  /** The names of skipped files have a page, unless there are none. */
  readonly hasNoSkipped?: boolean;
  readonly deadline: number;
  /** Only a default deadline has this: how far it may move while reports are coming. */
  readonly latestDeadline?: number;
  /** An odd pass waits for each input in turn. The next looks again at those that may have changed meanwhile. */
  readonly pass: number;
  /** The first page on which this pass still has unresolved inputs. */
  readonly cursor: number;
  readonly findings?: Findings;
  /** The columns that the manifest asks for, if any. */
  readonly selection?: Selection;
  /** Absent if the batch gets no table of decisions, as one that an earlier release opened. */
  readonly decisions?: Exclude<DecisionsForm, 'none'>;
  /** How many files of a large table of decisions are stored, and where the next begins unless they are all. */
  readonly written?: { readonly files: number; readonly next?: RowPlace };
  /** Only if the manifest may have come before its inputs were uploaded again: see reused-keys.ts. */
  readonly lastSummary?: { readonly writtenAt: number; readonly mayBeMended: boolean };
  /** An input that was stored before this time does not count, unless its entry names it. */
  readonly staleBefore?: number;
  /** Why the manifest cannot be used. */
  readonly error?: string;
  /** The batch was found to be cancelled, so it waits for nothing more. */
  readonly cancelled?: boolean;
}

export interface BatchState {
  /** In the batch of a pack, the pack stands for the manifest, here and in `manifest`. */
  readonly manifestKey: string;
  /** The run that was opened: the id of the manifest's upload, or the `run` of the pack's head. */
  readonly manifest?: string;
  readonly work?: Work;
  /** The summary is written and the event is sent. The state stays, so that a duplicate S3 event repeats neither. */
  readonly announced?: boolean;
  /** Until this time, only the invocation that took the lease may work on the batch. */
  readonly leasedUntil?: number;
}

export const stateKey = (batchId: string): string => `${BATCHES_PREFIX}state/${batchId}.json`;
export const pagesFolder = ({ id }: Work): string => `${BATCHES_PREFIX}work/${id}/`;
export const pageKey = (work: Work, page: number | string): string => `${pagesFolder(work)}${page}.json`;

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
