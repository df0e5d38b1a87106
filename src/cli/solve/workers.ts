// Runs tasks in worker threads, so that they use all cores, and so that a crash spoils only the model that caused it.
import { once } from 'node:events';
import { serialize, setFlagsFromString } from 'node:v8';
import { MessageChannel } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { unsolvedJob } from '../../job/job.js';
import { InputError } from '../../model/input-error.js';
import type { TableTraits } from '../../pack/open.js';
import type { Pack } from '../../pack/pack.js';
import { messageOf } from '../errors.js';
import { crashedMemberReply, fileReply, type Reply, restOf, type Settings, type Task } from './task.js';
import type { Message, PackBytes, Prepared } from './worker.js';

/**
 * The heap size that a worker may reach before its first full garbage collection. Such a collection discards compiled
 * code that refers to a finished model's objects, so it should be rare.
 *
 * Measured with Node 20 and two workers, on 75 dense models of 200 to 400 rows and 25 transport models, twice each way:
 * with V8's default, `solve` makes 15 to 20 full collections instead of 3 or 4, and takes 1.2 times the CPU time.
 */
const INITIAL_HEAP_MB = 128;
/** A thread that dies of an error closes its ports first, and the pool learns of the error a moment later. */
const CAUSE_OF_DEATH_MS = 1000;
/** A thread keeps its compiled code while it waits for a slow reader of the output. */
const IDLE_MS = 60_000;

export class Workers {
  private readonly pool: Tinypool;
  /** Only the last is kept, since many tables may share one large model. */
  private serialized?: { readonly pack: Pack; readonly bytes: PackBytes };
  private closed?: Promise<void>;

  /** The first thread starts at once, and the others when there is work for them. */
  constructor(
    size: number,
    private readonly settings: Settings,
    hasManyModels: boolean,
  ) {
    // A worker's `resourceLimits` can set only maximum sizes. But a thread that starts under a flag cannot use saved
    // bytecode, Node's or ours, so a run of one model or one table does without.
    if (hasManyModels) setFlagsFromString(`--initial-old-space-size=${INITIAL_HEAP_MB}`);
    const filename = new URL('./solve-worker.js', import.meta.url).href;
    // With `useAtomics`, a thread would fall asleep before it had closed its task's port.
    this.pool = new Tinypool({ filename, minThreads: 1, maxThreads: size, idleTimeout: IDLE_MS, useAtomics: false });
    // A thread that dies between two tasks has spoiled none.
    this.pool.on('error', () => {});
  }

  /**
   * Calls `onReply` until every member has its outcome, and tells it what was left to do before that reply. If the
   * workers are closed first, it returns what is left.
   */
  async run(task: Task, onReply: (reply: Reply, left: Task) => void): Promise<Task | undefined> {
    let left: Task | undefined = task;
    const take = (reply: Reply): void => {
      if (!left) return;
      onReply(reply, left);
      left = 'job' in left ? undefined : restOf(left, reply);
    };
    while (left && !this.closed) {
      const crash = await this.attempt(left, take);
      if (!left || this.closed) break;
      const error = { code: 'solver-crashed', message: `The solver crashed on this model: ${messageOf(crash)}` };
      if ('job' in left) take(fileReply(left, this.settings, unsolvedJob({ key: left.job.key }, 'failed', error)));
      else if (left.isTraced || left.members.length === 1) take(crashedMemberReply(left, this.settings, error));
      else left = { ...left, isTraced: true };
    }
    return left;
  }

  /** As `tableTraits`. */
  async traitsOf(pack: Required<Pack>): Promise<TableTraits> {
    const prepared: Prepared = await this.pool.run(this.bytesOf(pack), { name: 'prepare' });
    if (!('refusal' in prepared)) return prepared;
    const { code, message, ...place } = prepared.refusal;
    throw Object.assign(new InputError(code, message), place);
  }

  /** Ends the threads, whatever they are doing. */
  close(): Promise<void> {
    this.closed ??= this.pool.destroy();
    return this.closed;
  }

  private bytesOf(pack: Pack): PackBytes {
    if (this.serialized?.pack !== pack) this.serialized = { pack, bytes: serialize(pack) };
    return this.serialized.bytes;
  }

  /** Returns the error that ended it early, if one did. */
  private async attempt(task: Task, take: (reply: Reply) => void): Promise<unknown> {
    const { port1: replies, port2: port } = new MessageChannel();
    const lost = new AbortController();
    const sent = 'job' in task ? task : { ...task, pack: this.bytesOf(task.pack) };
    const message: Message = { task: sent, settings: this.settings, port };
    const ended = this.pool
      .run(message, { transferList: [port], signal: lost.signal })
      .catch((error: unknown) => error);
    replies.on('message', take);
    // The pool does not notice a thread that ends without an error, but that closes the port too.
    let timer: NodeJS.Timeout | undefined;
    const closed = once(replies, 'close').then(() => {
      timer = setTimeout(() => lost.abort(), CAUSE_OF_DEATH_MS);
    });
    const error = await ended;
    port.close();
    await closed;
    clearTimeout(timer);
    return lost.signal.aborted ? 'its thread ended' : error;
  }
}
