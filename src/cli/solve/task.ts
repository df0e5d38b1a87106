// What a worker does: it solves a file or some members of a pack, and saves their reports. Only their outcomes are copied
// back to the main thread.
import { readFileSync, statSync } from 'node:fs';
import { unreadableReports } from '../../files/checked-inputs.js';
import { LIMITS } from '../../formats/limits.js';
import { type JobOutput, oversizedJob, runJob } from '../../job/job.js';
import { isTableKey, nameInSummary, rowInSummary } from '../../pack/names.js';
import type { Member, MemberError, Pack, PackJob, Solved } from '../../pack/pack.js';
import { solvePart, unsolvedMember } from '../../pack/solve.js';
import { sizeOfPlan } from '../../report/decisions/plan.js';
import type { Selection } from '../../report/summary/decisions.js';
import { type NamedOutcome, outcomeOf } from '../outcomes.js';
import { type Reports, saveReports, saveScenario, saveWithin } from '../report-files.js';
import { cellsOf, type Restored, type StoredOutcomes, storeOutcomes } from '../stored-outcomes.js';

export interface Settings {
  /** The folder to save the reports in, or the one report to hand back. Without either, only the outcome is kept. */
  readonly out?: string;
  readonly print?: 'text' | 'json';
  readonly selection?: Selection;
}

export interface FileTask {
  readonly job: PackJob;
  readonly path: string;
  /** A table's model was read with its table, so that both have the same version of it. */
  readonly bytes?: Uint8Array;
  readonly reportPath: string;
}

export interface PartTask {
  readonly pack: Pack;
  /** The members that are wanted begin with the one at this place in the pack, from 1. */
  readonly first: number;
  /** So many others come before them in `members`. */
  readonly replay: number;
  readonly members: readonly Member[];
  /** One for each member, if they have reports to save. */
  readonly reportPaths?: readonly string[];
  /** Send each outcome at once, so that a crash is traced to its member. */
  readonly isTraced?: boolean;
}

export type Task = FileTask | PartTask;

/** The outcomes of a task's next few members. */
export interface Reply extends StoredOutcomes {
  readonly count: number;
  /** As in `Solved`, for the last of them. */
  readonly replay: number;
  readonly printed?: string;
}

/** An interrupted run loses about this much of each worker's time. Each reply repeats the model's names. */
const REPLY_EVERY_MS = 500;

/**
 * A reply is also sent once it holds `least` numbers, and `forName` more for each name that it repeats. Small replies
 * are garbage before the collector has to move them, which keeps both threads' heaps small.
 */
const REPLY_NUMBERS = { least: 50_000, forName: 10 };

export async function runTask(task: Task, settings: Settings, send: (reply: Reply) => void): Promise<void> {
  if ('job' in task) {
    const output = solveFile(task);
    return send(fileReply(task, settings, output.search ? await output.search() : output));
  }
  let [outcomes, numbers, at, sentAt] = [[] as Restored[], 0, task.replay, performance.now()];
  for await (const solved of solvePart(task.pack, task.members, task)) {
    outcomes.push(saveMember(task, settings, at++, solved));
    const { plan } = solved.row;
    numbers += cellsOf(solved.row) + sizeOfPlan(plan);
    const names = plan ? plan.values.names.length + plan.duals.names.length : Infinity;
    const isFull = numbers >= REPLY_NUMBERS.least + REPLY_NUMBERS.forName * names;
    const isDue = at === task.members.length || task.isTraced || performance.now() - sentAt >= REPLY_EVERY_MS;
    if (!isFull && !isDue) continue;
    send(replyOf(outcomes, solved.replay));
    [outcomes, numbers, sentAt] = [[], 0, performance.now()];
  }
}

function solveFile({ job, path, bytes }: FileTask): JobOutput {
  let read = bytes;
  try {
    if (!read) {
      const { size } = statSync(path);
      if (size > LIMITS.storedBytes) return oversizedJob({ key: job.key }, size);
      read = readFileSync(path);
    }
  } catch (error) {
    return unreadableReports({ name: job.key }, error);
  }
  return runJob({ ...job, bytes: read });
}

export function fileReply({ job, reportPath }: FileTask, { out, print, selection }: Settings, reports: Reports): Reply {
  const outcome = out === undefined ? outcomeOf(reports.report) : saveReports(out, reportPath, reports, selection);
  return { ...replyOf([{ ...outcome, name: job.key }]), printed: print && reports[print] };
}

/** For the first member that is wanted, which has crashed its worker. */
export function crashedMemberReply(task: PartTask, settings: Settings, error: MemberError): Reply {
  const solved = unsolvedMember(task.pack, task.members[task.replay], 'failed', error);
  return replyOf([saveMember(task, settings, task.replay, solved)]);
}

/** For all that is wanted of a task that was not run. */
export function pendingReply(task: Task, detail: string): Reply {
  const pending = { status: 'pending', detail } as const;
  if ('job' in task) return replyOf([{ ...pending, name: task.job.key }]);
  const { key } = task.pack.job;
  const outcomes = task.members.slice(task.replay).map(
    ({ name }): NamedOutcome => ({
      ...pending,
      name: nameInSummary(key, name),
      scenario: isTableKey(key) ? name : undefined,
    }),
  );
  return replyOf(outcomes);
}

function saveMember(
  { pack, reportPaths }: PartTask,
  { out, selection }: Settings,
  at: number,
  solved: Solved,
): Restored {
  const row = rowInSummary(pack.job.key, solved.row);
  const { name } = row;
  const { reports } = solved;
  if (out === undefined || !reportPaths || !reports)
    return pack.table || !reports ? row : { ...outcomeOf(reports.report), name };
  const placed = { name, reportPath: reportPaths[at] };
  return {
    ...(pack.table ? saveScenario(out, placed, { row, reports }) : saveWithin(out, placed, reports, selection)),
    name,
  };
}

function replyOf(outcomes: readonly Restored[], replay = 0): Reply {
  return { ...storeOutcomes(outcomes), count: outcomes.length, replay };
}

/** What is left of a part once `done` more of its members have their outcomes. */
export function restOf(task: PartTask, { count, replay }: Pick<Reply, 'count' | 'replay'>): PartTask | undefined {
  const start = task.replay + count - replay;
  if (task.replay + count === task.members.length) return undefined;
  const [members, reportPaths] = [task.members.slice(start), task.reportPaths?.slice(start)];
  return { ...task, first: task.first + count, replay, members, reportPaths };
}
