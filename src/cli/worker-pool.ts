import { Worker } from 'node:worker_threads';

export interface PoolOptions<Task, Answer> {
  /** A module that answers each message with one message. */
  readonly script: URL;
  readonly size: number;
  readonly onAnswer: (task: Task, answer: Answer) => void;
  /** The worker died on this task. A new one takes the next. */
  readonly onCrash: (task: Task, error: Error) => void;
}

/** Runs each task once. A worker holds one task at a time, so a crash is always laid to the right one. */
export async function runInWorkers<Task, Answer>(
  tasks: readonly Task[],
  { script, size, onAnswer, onCrash }: PoolOptions<Task, Answer>,
): Promise<void> {
  let next = 0;

  function runWorker(): Promise<void> {
    return new Promise((resolve) => {
      const worker = new Worker(script);
      let task: Task | undefined;
      let failure: Error | undefined;
      const takeTask = () => {
        task = tasks[next++];
        if (task === undefined) void worker.terminate();
        else worker.postMessage(task);
      };
      worker.on('message', (answer: Answer) => {
        const finished = task as Task;
        takeTask();
        onAnswer(finished, answer);
      });
      worker.on('error', (error) => {
        failure = error;
      });
      worker.on('exit', (code) => {
        if (task !== undefined) onCrash(task, failure ?? new Error(`The worker ended with code ${code}`));
        resolve();
      });
      takeTask();
    });
  }

  async function keepWorking(): Promise<void> {
    while (next < tasks.length) await runWorker();
  }

  await Promise.all(Array.from({ length: size }, keepWorking));
}
