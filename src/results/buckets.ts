import type { ObjectStore } from '../aws/object-store.js';

/** The two buckets that users see: models go into one, and reports come out of the other. */
export interface Stores {
  readonly inputs: ObjectStore;
  readonly results: ObjectStore;
}

/** All three buckets, with the names by which events point to the first two. */
export interface Buckets extends Stores {
  readonly inputBucket: string;
  /** The folder of the input bucket that the pipeline may see, with its trailing slash. Keys include it. */
  readonly inputPrefix?: string;
  readonly resultsBucket: string;
  /** Holds the checkpoints of unfinished solves, and the state of batches. */
  readonly checkpoints: ObjectStore;
}
