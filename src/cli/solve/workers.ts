// Runs tasks in worker threads, so that they use all cores, and so that a crash spoils only the model that caused it.
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { MessageChannel } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import { unsolvedJob } from '../../job/job.js';
import { InputError } from '../../model/input-error.js';
import type { TableTraits } from '../../pack/open.js';
import type { PackJob, TableSetup } from '../../pack/pack.js';
import { messageOf } from '../errors.js';
import type { Message, Prepared } from '../solve-worker.js';
import { crashedMemberReply, fileReply, type Reply, restOf, type Settings, type Task } from './task.js';

/**
 * The heap size that a worker may reach before its first full garbage collection. Such a collection discards compiled
 * code that refers to a finished model's objects, so it should be rare.
 *
 * Measured with Node 20 and two workers, on 75 dense models of 200 to 400 rows and 25 transport models, twice each way:
 * with V8's default, `solve` makes 15 to 20 full collections instead of 3 or 4, and takes 1.2 times the CPU time.
 */
const INITIAL_HEAP_MB = 128;
/**
 * How many bytes of bytecode V8 may inline into one function that it optimises. With its default of 920, optimising takes
 * over a quarter of the CPU time of a study that runs for a few seconds.
 *
 * Measured with Node 20 on one core, twice each way: tables of some hundred scenarios take about 0.8 times the time with
 * this, and one of 25,000 tiny scenarios 0.9 times.
 */
const INLINED_BYTES = 100;
/** A thread that dies of an error closes its ports first, and the pool learns of the error a moment later. */
const CAUSE_OF_DEATH_MS = 1000;
/** A thread keeps its compiled code while it waits for a slow reader of the output. */
const IDLE_MS = 60_000;

export class Workers {
  private readonly pool: Tinypool;
  private closed?: Promise<void>;

  /** The first thread starts at once, and the others when there is work for them. */
  constructor(
    size: number,
    private readonly settings: Settings,
  ) {
    setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${INLINED_BYTES}`);
    // This flag applies to threads that start later. A worker's `resourceLimits` can set only maximum sizes.
    setFlagsFromString(`--initial-old-space-size=${INITIAL_HEAP_MB}`);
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
  async traitsOf(job: PackJob, table: TableSetup): Promise<TableTraits> {
    const prepared: Prepared = await this.pool.run({ job, table }, { name: 'prepare' });
    if (!('refusal' in prepared)) return prepared;
    const { code, message, ...place } = prepared.refusal;
    throw Object.assign(new InputError(code, message), place);
  }

  /** Ends the threads, whatever they are doing. */
  close(): Promise<void> {
    this.closed ??= this.pool.destroy();
    return this.closed;
  }

  /** Returns the error that ended it early, if one did. */
  private async attempt(task: Task, take: (reply: Reply) => void): Promise<unknown> {
    const { port1: replies, port2: port } = new MessageChannel();
    const lost = new AbortController();
    const message: Message = { task, settings: this.settings, port };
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
