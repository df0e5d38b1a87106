// What the functions, the stacks and the embedded pipeline must agree on.

/** Names of the functions' environment variables. */
export const ENVIRONMENT = {
  inputBucket: 'SIMPLEX_INPUT_BUCKET',
  resultsBucket: 'SIMPLEX_RESULTS_BUCKET',
  checkpointBucket: 'SIMPLEX_CHECKPOINT_BUCKET',
  jobQueueUrl: 'SIMPLEX_JOB_QUEUE_URL',
  heavyQueueUrl: 'SIMPLEX_HEAVY_QUEUE_URL',
  eventTopicArn: 'SIMPLEX_EVENT_TOPIC_ARN',
  /** These three are set only where the pipeline has a prefix, a bus or a SolveBatchTask. */
  inputPrefix: 'SIMPLEX_INPUT_PREFIX',
  eventBusArn: 'SIMPLEX_EVENT_BUS_ARN',
  taskQueueUrl: 'SIMPLEX_TASK_QUEUE_URL',
} as const;

export const SERVICE_NAME = 'simplex-batch';

/** A lane is a function together with the queue that feeds it. */
export interface LaneSettings {
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
  /** The most queue messages that one invocation receives. */
  readonly batchSize: number;
  /** AWS asks for at least six times the function's timeout. */
  readonly visibilitySeconds: number;
  /** Deliveries of one message before it moves to the dead-letter queue. */
  readonly maxReceiveCount: number;
}

/**
 * After a fault, a message waits `firstSeconds`, and then twice as long each time up to `longestSeconds`. Each wait is
 * lengthened at random by up to `jitter` of itself, so that jobs which failed together do not return together.
 */
export const BACK_OFF = { firstSeconds: 2, longestSeconds: 240, jitter: 0.5 } as const;

/** The waits between this many deliveries add up to at least 72 minutes, so an hour's outage makes no dead letter. */
const MAX_DELIVERIES = 25;

export const SOLVER_LANE: LaneSettings = {
  timeoutSeconds: 120,
  // At this size Lambda gives one full vCPU. The solver has one thread, so more would not speed it up.
  memoryMb: 1769,
  batchSize: 10,
  visibilitySeconds: 720,
  maxReceiveCount: MAX_DELIVERIES,
};

export const HEAVY_LANE: LaneSettings = {
  timeoutSeconds: 900,
  // The most that a new account may use.
  memoryMb: 3008,
  batchSize: 1,
  visibilitySeconds: 5400,
  maxReceiveCount: MAX_DELIVERIES,
};

/**
 * The dead-letter queue has no dead-letter queue of its own, so a message stays in it until its report is written or it
 * expires.
 */
export const DEAD_LETTER_LANE: Omit<LaneSettings, 'maxReceiveCount'> = {
  timeoutSeconds: 60,
  memoryMb: 512,
  batchSize: 10,
  visibilitySeconds: 360,
};

/** Names of the metrics. Their namespace is `METRIC_NAMESPACE`, and their one dimension, `service`, is set by the stack. */
export const METRICS = {
  jobsFinished: 'JobsFinished',
  jobsFailed: 'JobsFailed',
  invalidInputs: 'InvalidInputs',
  limitsReached: 'LimitsReached',
  movedToHeavy: 'MovedToHeavy',
  continuations: 'Continuations',
  deadLetters: 'DeadLetters',
  /** Deliveries that ended in a caught fault. Lambda counts none of these as an error. */
  jobFaults: 'JobFaults',
  batchesIncomplete: 'BatchesIncomplete',
  solveSeconds: 'SolveSeconds',
} as const;

export const METRIC_NAMESPACE = 'SimplexBatch';

/** SQS keeps a message for 14 days at most. A dead letter's days count from when it was first queued. */
export const RETENTION_DAYS = { jobs: 14, deadLetters: 14, checkpoints: 14 } as const;

/** Where the solving functions note, in the checkpoint bucket, that they have begun another try at a job. */
export const ATTEMPTS_PREFIX = 'attempts/';

/** Names of S3 user metadata. */
export const METADATA = {
  /** On an input: flags, as for the `simplex` command. */
  options: 'simplex-options',
  /** On an input: printable ASCII that tells this upload from others. Copied to the report's `input.upload.uploadId`. */
  uploadId: 'simplex-upload-id',
  /** On an input: the SHA-256 of its bytes, by which a later `submit` recognises them. */
  contentSha256: 'simplex-content-sha256',
  /** On a report: the job's status. */
  status: 'simplex-status',
  /** On a report: the upload that it describes, as `identify` gives it. */
  upload: 'simplex-upload',
  /** On a report: the ETag of that upload. */
  inputEtag: 'simplex-input-etag',
  /** On a report: the sequencer of the latest S3 event that has been handled for its key. */
  sequencer: 'simplex-sequencer',
  /** On a report: when its input was read, in milliseconds since the epoch. */
  readAt: 'simplex-read-at',
  /** On the report of an input that was deleted unread: when it was uploaded, in milliseconds since the epoch. */
  deletedUploadAt: 'simplex-deleted-upload-at',
  /**
   * On a report: a random id that is new each time the pair is written. Both reports of a finished job have the same.
   */
  run: 'simplex-run',
  /** On a report: its main figures (a `Brief`), as results/stored-brief.ts encodes them. */
  brief: 'simplex-brief',
} as const;

/** A file with more bytes than this, stored or unpacked, is solved in the heavy lane. */
export const SMALL_JOB_BYTES = 4 * 2 ** 20;

/**
 * The most invocations of the heavy function, or hops, that one model gets: about 2 hours 40 minutes of solving. Each hop
 * sends the message for the next, and Lambda's loop detection is off, so nothing else would end the chain.
 */
export const MAX_HOPS = 12;

/** A model with a --time-limit goes on until that limit, for about 9 days at most. A batch waits for up to 10. */
export const MAX_HOPS_WITH_TIME_LIMIT = 1000;
