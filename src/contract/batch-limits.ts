// What the batch function, its stack and the embedded pipeline must agree on.

export const BATCH_FUNCTION = {
  /** The time beyond `workSeconds` lets a long step finish, such as writing a large summary. */
  timeoutSeconds: 300,
  /** An invocation begins no new step after this long. It is under the schedule's minute, so that few overlap. */
  workSeconds: 45,
  /**
   * A batch of any size fits into 512 MB, as `npm run bench -- batch` shows. The rest is for speed, since Lambda gives
   * processor time in proportion to memory.
   */
  memoryMb: 3008,
} as const;

export const MANIFEST_LIMITS = { inputs: 1_000_000, bytes: 400 * 2 ** 20 } as const;

/**
 * By default a batch is closed this long after its manifest or its last report. The latest deadline, 10 days after the
 * manifest, comes well before the checkpoint bucket expires the batch's state at 14 days.
 */
export const DEADLINE_HOURS = { default: 24, latest: 240 } as const;

/** A file of the table of decisions is ended once it has this many lines, which take a few seconds to write. */
export const DECISION_FILE_LINES = 10_000_000;

/** Where the progress of batches lies in the checkpoint bucket. */
export const BATCHES_PREFIX = 'batches/';

/** Where the markers of open batches lie in it. The functions that register batches may write here. */
export const OPEN_BATCHES_PREFIX = `${BATCHES_PREFIX}open/`;

/** Where the parts of packs lie in it. */
export const PACKS_PREFIX = 'packs/';

/** Where the empty markers lie in it that say which models have scenario tables. They must never expire. */
export const TABLES_PREFIX = 'tables/';

/** A table whose model has not come after this long gets a report that says so. It still runs if the model comes later. */
export const MODEL_WAIT_SECONDS = 60;
