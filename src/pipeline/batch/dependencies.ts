import type { Queue } from '../../aws/queue.js';
import type { Telemetry } from '../../aws/telemetry.js';
import type { Buckets } from '../../results/buckets.js';
import type { IsCancelled } from '../../results/cancellation.js';
import type { Publisher } from '../events/publisher.js';

export interface BatchDependencies extends Buckets, Telemetry {
  readonly publisher: Publisher;
  readonly isCancelled: IsCancelled;
  /** Only where a SolveBatchTask may wait for a batch. */
  readonly taskQueue?: Queue;
}
