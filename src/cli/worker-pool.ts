import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';

export interface PoolOptions<Task, Answer> {
  /** A module that answers each message with one message. */
  readonly script: URL;
  readonly size: number;
  /** Tasks of one kind run the same code. Each worker compiles its own copy of what it runs, so it keeps to a kind. */
  readonly kindOf?: (task: Task) => unknown;
  readonly onAnswer: (task: Task, answer: Answer) => void;
  /** The worker died on this task. A new one takes the next. */
  readonly onCrash: (task: Task, error: Error) => void;
}

/** A full collection throws away compiled code that refers to a finished task's objects, so it should be rare. */
const INITIAL_HEAP_MB = 128;

/** Runs each task once. A worker holds one task at a time, so a crash is always laid to the right one. */
export async function runInWorkers<Task, Answer>(
  tasks: readonly Task[],
  { script, size, kindOf = () => 0, onAnswer, onCrash }: PoolOptions<Task, Answer>,
): Promise<void> {
  // It applies to threads that start later; `resourceLimits` has only maxima.
  setFlagsFromString(`--initial-old-space-size=${INITIAL_HEAP_MB}`);
  const byKind = new Map<unknown, Task[]>();
  for (const task of tasks) {
    const kind = kindOf(task);
    byKind.get(kind)?.push(task) ?? byKind.set(kind, [task]);
  }
  const stacks = Array.from(byKind.values(), (stack) => stack.reverse());
  const anyLeft = (): Task[] | undefined => stacks.find((stack) => stack.length > 0);

  function runWorker(place: number): Promise<void> {
    return new Promise((resolve) => {
      const worker = new Worker(script);
      let task: Task | undefined;
      let failure: Error | undefined;
      const takeTask = () => {
        task = stacks[place % stacks.length].pop() ?? anyLeft()?.pop();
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

  async function keepWorking(place: number): Promise<void> {
    while (anyLeft()) await runWorker(place);
  }

  await Promise.all(Array.from({ length: size }, (_, place) => keepWorking(place)));
}
