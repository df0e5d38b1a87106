import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import { distFile } from './dist.js';

export interface FunctionSpec {
  readonly name: string;
  /** An ES module that exports `handler`. */
  readonly bundle: string;
  readonly timeoutSeconds: number;
  readonly memoryMb: number;
  /** The whole environment: nothing is inherited. */
  readonly variables: NodeJS.ProcessEnv;
}

export interface Invocation {
  readonly event: unknown;
  readonly requestId: string;
  /** In milliseconds since the epoch. */
  readonly deadline: number;
}

export type Reply = { readonly result?: unknown } | { readonly error: string };

/** As in Lambda: a process that starts on first use, stays warm, and is replaced after a crash or a timeout. */
export class ExecutionEnvironment {
  private readonly runtime = distFile('local/runtime.js');
  private child: ChildProcess | undefined;

  constructor(
    private readonly spec: FunctionSpec,
    private readonly log: (line: string) => void,
  ) {}

  /** Call this for one invocation at a time. It rejects if the handler throws, crashes or runs out of time. */
  async invoke(event: unknown): Promise<unknown> {
    this.child ??= this.start();
    const { child } = this;
    const { timeoutSeconds } = this.spec;
    const invocation: Invocation = { event, requestId: randomUUID(), deadline: Date.now() + timeoutSeconds * 1000 };

    const reply = await new Promise<Reply>((resolve) => {
      const finish = (outcome: Reply): void => {
        clearTimeout(timer);
        child.off('message', finish).off('exit', onExit).off('error', onError);
        resolve(outcome);
      };
      const onExit = (code: number | null, signal: string | null): void =>
        finish({ error: `the process ended with ${signal ?? `code ${code}`}` });
      const onError = (error: Error): void => finish({ error: error.message });
      const timer = setTimeout(() => {
        void this.stop();
        finish({ error: `timed out after ${timeoutSeconds} s` });
      }, timeoutSeconds * 1000);
      child.on('message', finish).on('exit', onExit).on('error', onError).send(invocation);
    });
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  }

  async stop(): Promise<void> {
    const { child } = this;
    this.child = undefined;
    if (child?.kill('SIGKILL')) await new Promise((resolve) => child.once('exit', resolve));
  }

  private start(): ChildProcess {
    const child = fork(this.runtime, [this.spec.bundle], {
      env: this.spec.variables,
      // Lambda's Node gives the heap about nine tenths of the function's memory.
      execArgv: [`--max-old-space-size=${Math.floor(0.9 * this.spec.memoryMb)}`],
      // The last pipe carries no data. It closes when this process dies, which tells the child to exit.
      stdio: ['ignore', 'pipe', 'pipe', 'ipc', 'pipe'],
    });
    for (const input of [child.stdout, child.stderr]) {
      if (input) createInterface({ input }).on('line', this.log);
    }
    const discard = (): void => {
      child.kill('SIGKILL');
      if (this.child === child) this.child = undefined;
    };
    return child.on('exit', discard).on('error', discard);
  }
}
