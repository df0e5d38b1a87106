/** The types of `simplex-batch/client`. They name nothing of the AWS SDK, which is bundled. */
import type { FileOptions } from '../formats/flags.js';
import type { Scenario } from '../library/sweep.js';
import type { Model } from '../model/model.js';
import type { Brief } from '../report/brief.js';
import type { Decision } from '../report/decisions/table.js';
import type { Report } from '../report/schema.js';

/** The AWS SDK finds any setting that is left out in its usual way: in variables, the profile or the role. */
export interface ConnectOptions {
  /** The stack whose outputs name the buckets and the job queue. Default: `SimplexBatch`. */
  readonly stack?: string;
  /** These two take the place of a stack. */
  readonly inputBucket?: string;
  readonly resultsBucket?: string;
  /** With the two buckets: the job queue, without which no job can be queued again. */
  readonly queueUrl?: string;
  /** The folder that the pipeline watches. Default: the stack's. */
  readonly inputPrefix?: string;
  /** In place of AWS, such as that of `simplex-batch local`. */
  readonly endpoint?: string;
  readonly region?: string;
  readonly profile?: string;
  readonly credentials?: {
    readonly accessKeyId: string;
    readonly secretAccessKey: string;
    readonly sessionToken?: string;
  };
}

export interface Pipeline {
  /** Resolves once everything is uploaded. */
  submit(submission: Submission): Promise<Batch>;
  /** A batch, a pack, a folder or one key of the input bucket, by its name or its s3:// URL. */
  batch(name: string): Batch;
  /** Ends its idle connections at once. A program can exit without this. */
  close(): void;
}

export type NamedScenario = Scenario & { readonly name?: string };

export type Sources =
  /** By the name that each is to have. Text and bytes are a file's contents, so they may be a table or an archive. */
  | { readonly models: Readonly<Record<string, Model | string | Uint8Array>> }
  /** Files and folders. */
  | { readonly paths: readonly string[] }
  /** A string is the path of a file or, for a table, its text. */
  | { readonly model: Model | string; readonly scenarios: Iterable<NamedScenario> | string };

/** Each means what the flag of `simplex-batch submit` with its name means. */
export interface SubmitOptions extends Omit<FileOptions, 'matrixDigits' | 'trace' | 'route' | 'precision'> {
  /** The batch's name. Default: the time and a random suffix. */
  readonly batch?: string;
  readonly add?: boolean;
  readonly replace?: boolean;
  readonly pack?: boolean;
  readonly deadline?: Date;
}

export type Submission = Sources & SubmitOptions;

export interface Batch {
  readonly name: string;
  /** Resolves when the batch has ended and its summary is stored, even if some models have no result. */
  wait(options?: WaitOptions): Promise<Status>;
  status(): Promise<Status>;
  /** The models and scenarios as they stand now, in the summary's order. */
  rows(): AsyncIterable<BatchRow>;
  /** The lines of the table of decisions, for the rows that have a plan by now. */
  decisions(): AsyncIterable<Decision>;
  /** The JSON report of the row with this name, and its text report. A scenario has them only under `reports`. */
  report(name: string): Promise<Report & { readonly text: string }>;
  /** Resolves to false if the batch was complete already. */
  cancel(): Promise<boolean>;
  /** Queues the jobs again that failed or have no result, and resolves to their keys. */
  retry(): Promise<string[]>;
}

export interface WaitOptions {
  /** It ends the wait, and not the jobs. */
  readonly signal?: AbortSignal;
  /** Called at the start, and whenever more results have come. */
  readonly onProgress?: (status: Status) => void;
}

export interface Status {
  /** Of models and scenarios. A pack that has not been counted yet is one. */
  readonly total: number;
  /** How many have each status, the most frequent first. */
  readonly counts: Readonly<Record<string, number>>;
  readonly pending: number;
  /** How many of the pending ones the input bucket lacks. */
  readonly notUploaded: number;
  /** Some of the pending ones are cancelled. */
  readonly cancelled: boolean;
  readonly perSecond: number;
  /** Null where no report has come lately. */
  readonly secondsLeft: number | null;
  /** How long nothing has moved. Null unless the batch has stalled. */
  readonly stalledSeconds: number | null;
}

export interface BatchRow extends Pick<Brief, 'objective' | 'sense' | 'seconds' | 'errorCode' | 'warnings'> {
  /** Its place in the batch, from 1, by which a decision refers to it. */
  readonly number: number;
  /** As in the summary or, if the batch is one table, the scenario's own. */
  readonly name: string;
  /** Exactly as its table writes it, or null for a model that is no scenario. */
  readonly scenario: string | null;
  /** Without a result it is `pending` while one may come, and else `missing`. */
  readonly status: Report['status'] | 'pending' | 'missing';
  /** The error, an infeasible model's conflict, the first warning, or why there is no result. */
  readonly message?: string;
}
