// The entry point of `solve`'s worker threads.
import type { MessagePort } from 'node:worker_threads';
import { runTask, type Settings, type Task } from './solve/task.js';

export interface Message {
  readonly task: Task;
  readonly settings: Settings;
  /** For the replies. */
  readonly port: MessagePort;
}

export default async function work({ task, settings, port }: Message): Promise<void> {
  try {
    await runTask(task, settings, (reply) => port.postMessage(reply));
  } finally {
    port.close();
  }
}
