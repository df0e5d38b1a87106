// Tells the task function when a batch has ended, so that it answers the states that wait for it.

import { messageBody, type Queue } from '../../aws/queue.js';
import { isPackKey } from '../../pack/names.js';
import type { Publisher } from './publisher.js';
import type { PipelineEvent } from './schema.js';

export interface BatchEnded {
  /** Of the manifest or pack. */
  readonly key: string;
  /** A batch whose manifest was deleted has none. */
  readonly event?: PipelineEvent;
  /** The upload id of that deleted manifest, if its batch had been opened. */
  readonly deletedUploadId?: string;
}

export function tellTasks(taskQueue: Queue, ended: BatchEnded): Promise<void> {
  return taskQueue.send(messageBody(ended));
}

export function taskPublisher(taskQueue: Queue): Publisher {
  return {
    async publish(event) {
      if (event.type === 'batch-finished') await tellTasks(taskQueue, { key: event.manifest.key, event });
      // A pack has a job-finished event only if it cannot be read.
      else if (isPackKey(event.input.key)) await tellTasks(taskQueue, { key: event.input.key, event });
    },
  };
}
