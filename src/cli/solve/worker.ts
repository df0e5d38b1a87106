// The functions that the pool calls in `solve`'s worker threads.
import { deserialize, setFlagsFromString } from 'node:v8';
import type { MessagePort } from 'node:worker_threads';
import { InputError } from '../../model/input-error.js';
import { type TableTraits, tableTraits } from '../../pack/open.js';
import type { Pack } from '../../pack/pack.js';
import { type FileTask, type PartTask, runTask, type Settings } from './task.js';

/**
 * V8's optimising compiler takes over a quarter of the CPU time of a study that runs for a few seconds. It has less to do
 * if it inlines fewer bytes than its default of 920, and does not copy each loop's first round.
 *
 * Measured with Node 20 on one core, on tables of some hundred scenarios: the first saves about 3%, and the second 2%.
 */
const LESS_OPTIMISING = ['--max-inlined-bytecode-size-cumulative=100', '--no-turbo-loop-peeling'];

// They hold for the whole process. Set any earlier, they would make V8 refuse this thread's saved bytecode.
for (const flag of LESS_OPTIMISING) setFlagsFromString(flag);

/** A pack as `serialize` gives it. A table's can be large and comes with each part, so a thread decodes it only once. */
export type PackBytes = Uint8Array;

let last: { readonly bytes: PackBytes; readonly pack: Required<Pack> } | undefined;

function packOf(bytes: PackBytes): Required<Pack> {
  if (!last || Buffer.compare(bytes, last.bytes) !== 0) last = { bytes, pack: deserialize(bytes) };
  return last.pack;
}

export interface Message {
  readonly task: FileTask | (Omit<PartTask, 'pack'> & { readonly pack: PackBytes });
  readonly settings: Settings;
  /** For the replies. */
  readonly port: MessagePort;
}

export default async function work({ task, settings, port }: Message): Promise<void> {
  try {
    const decoded = 'job' in task ? task : { ...task, pack: packOf(task.pack) };
    await runTask(decoded, settings, (reply) => port.postMessage(reply));
  } finally {
    port.close();
  }
}

/** An error that is thrown to another thread arrives without its class. */
export type Prepared =
  TableTraits | { readonly refusal: Pick<InputError, 'code' | 'message' | 'line' | 'column' | 'excerpt'> };

export function prepare(table: PackBytes): Prepared {
  try {
    return tableTraits(packOf(table));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: { ...error, message: error.message } };
  }
}
