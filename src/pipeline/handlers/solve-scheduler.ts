// Lets the jobs of one invocation make their AWS requests concurrently, while their solves run one at a time.
//
// A solve blocks the thread, and afterwards Node fires overdue timers before it reads the sockets. Another job's
// request could therefore time out although its response had arrived. So a solve begins only if every open request
// would still be within its timeout after the longest time that the solve can take. Otherwise it waits for those
// requests to end.
import { setImmediate as nextLoop } from 'node:timers/promises';

/** Waits until it is safe to block the thread for `seconds`, and then runs `work`, which must not take longer. */
export type ScheduleSolve = <T>(seconds: number, work: () => T | Promise<T>) => Promise<T>;

/** A solve can overrun its time limit: it checks the clock only now and then, and formats its reports afterwards. */
const OVERRUN_SECONDS = 3;

export class SolveScheduler {
  /**
   * For each job that may have a request open: the earliest time, in milliseconds, at which that request can have
   * begun.
   */
  private readonly requestsOpenSince = new Map<symbol, number>();
  private readonly lastJobOfKey = new Map<string, Promise<unknown>>();
  private lastSolve: Promise<unknown> = Promise.resolve();
  private onRequestsClosed = (): void => {};

  /** `timeoutSeconds` is the shortest idle timeout of the clients that the jobs use. */
  constructor(private readonly timeoutSeconds: number) {}

  /**
   * Jobs for the same key run one after another, because concurrently they would only make each other's writes fail.
   */
  async runJob(key: string, job: (scheduleSolve: ScheduleSolve) => Promise<void>): Promise<void> {
    const start = (): Promise<void> => this.start(job);
    const running = this.lastJobOfKey.get(key)?.then(start, start) ?? start();
    this.lastJobOfKey.set(key, running);
    try {
      await running;
    } finally {
      if (this.lastJobOfKey.get(key) === running) this.lastJobOfKey.delete(key);
    }
  }

  private async start(job: (scheduleSolve: ScheduleSolve) => Promise<void>): Promise<void> {
    const id = Symbol();
    this.requestsOpenSince.set(id, Date.now());
    try {
      await job((seconds, work) => this.enqueueSolve(id, seconds, work));
    } finally {
      this.markRequestsClosed(id);
    }
  }

  private enqueueSolve<T>(id: symbol, seconds: number, work: () => T | Promise<T>): Promise<T> {
    this.markRequestsClosed(id);
    const result = this.lastSolve.then(async () => {
      // One pass of the event loop reads the responses that have arrived, and the next sends the requests that follow.
      await nextLoop();
      await nextLoop();
      while (!this.canBlock(seconds)) {
        await new Promise<void>((resolve) => {
          this.onRequestsClosed = resolve;
        });
      }
      try {
        return await work();
      } finally {
        this.requestsOpenSince.set(id, Date.now());
      }
    });
    this.lastSolve = result.catch(() => {});
    return result;
  }

  private canBlock(seconds: number): boolean {
    const oldest = Math.min(...this.requestsOpenSince.values());
    return (Date.now() - oldest) / 1000 + seconds + OVERRUN_SECONDS < this.timeoutSeconds;
  }

  private markRequestsClosed(id: symbol): void {
    this.requestsOpenSince.delete(id);
    this.onRequestsClosed();
  }
}
