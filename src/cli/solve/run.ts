// Hands a command's inputs to the workers, and their outcomes to the tally.
import pMap from 'p-map';
import { type CheckedInput, jobOf, unreadableReports } from '../../files/checked-inputs.js';
import { memberPlaces } from '../../files/report-paths.js';
import { outputWritten } from '../output.js';
import type { Entry } from './journal.js';
import { fileReply, type PartTask, pendingReply, type Reply, restOf, type Settings, type Task } from './task.js';
import type { Workers } from './workers.js';

export interface Run {
  readonly inputs: readonly CheckedInput[];
  readonly flagWords: readonly string[];
  readonly settings: Settings;
  readonly workers: Workers;
  readonly jobs: number;
}

interface Progress {
  /** The replies that an interrupted run has left, by `entryKey`. */
  readonly earlier?: ReadonlyMap<string, Pick<Reply, 'count' | 'replay'>>;
  onSolved(entry: Entry): void;
  /** For what is left when the workers are closed. */
  onPending?(entry: Entry): void;
}

const PENDING = 'The run was interrupted before this was solved.';

export function entryKey({ input, first }: Pick<Entry, 'input' | 'first'>): string {
  return `${input} ${first}`;
}

/** A task is made only when a worker is free for it, so an archive is never in memory whole. */
export async function solveInputs(run: Run, progress: Progress): Promise<void> {
  const { workers, jobs } = run;
  const { onSolved, onPending } = progress;
  async function solve({ input, task }: { input: number; task: Task }): Promise<void> {
    const entryOf = (reply: Reply, left: Task): Entry => ({ ...reply, input, first: firstOf(left) });
    const unsolved = await workers.run(task, (reply, left) => onSolved(entryOf(reply, left)));
    if (unsolved) onPending?.(entryOf(pendingReply(unsolved, PENDING), unsolved));
    await outputWritten();
  }
  await pMap(tasksOf(run, progress), solve, { concurrency: jobs });
}

const firstOf = (task: Task): number | undefined => ('job' in task ? undefined : task.first);

async function* tasksOf(
  { inputs, flagWords, settings }: Run,
  { earlier, onSolved }: Progress,
): AsyncGenerator<{ input: number; task: Task }> {
  const place = memberPlaces(inputs, settings.out);
  for (const [input, found] of inputs.entries()) {
    const { open, packError, path, bytes, reportPath } = found;
    const own = { job: jobOf(found, flagWords), path, bytes, reportPath };
    if (earlier?.has(entryKey({ input }))) continue;
    try {
      if (packError) throw packError;
      if (!open) yield { input, task: own };
      else {
        const { pack, parts, isRowsOnly } = await open();
        const savesReports = settings.out !== undefined && !isRowsOnly;
        for await (const part of parts) {
          // Posting a view to a worker would copy the whole buffer behind it.
          const members = part.members.map((one) =>
            'bytes' in one ? { ...one, bytes: new Uint8Array(one.bytes) } : one,
          );
          const reportPaths = savesReports ? members.map(({ name }) => place(found, name).reportPath) : undefined;
          const task = notYetSolved({ pack, first: part.first, replay: 0, members, reportPaths }, input, earlier);
          if (task) yield { input, task };
        }
      }
    } catch (error) {
      // A pack that cannot be read gets a report of its own instead.
      onSolved({ ...fileReply(own, settings, unreadableReports(found, error)), input });
    }
  }
}

function notYetSolved(part: PartTask, input: number, earlier: Progress['earlier']): PartTask | undefined {
  let left: PartTask | undefined = part;
  while (left) {
    const done = earlier?.get(entryKey({ input, first: left.first }));
    if (!done) break;
    left = restOf(left, done);
  }
  return left;
}
