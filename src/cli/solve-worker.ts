// The entry point of `solve`'s worker threads.
import type { MessagePort } from 'node:worker_threads';
import { InputError } from '../model/input-error.js';
import { type TableTraits, tableTraits } from '../pack/open.js';
import type { Pack } from '../pack/pack.js';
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

/** An error that is thrown to another thread arrives without its class. */
export type Prepared =
  TableTraits | { readonly refusal: Pick<InputError, 'code' | 'message' | 'line' | 'column' | 'excerpt'> };

export function prepare({ job, table }: Required<Pack>): Prepared {
  try {
    return tableTraits(job, table);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: { ...error, message: error.message } };
  }
}
