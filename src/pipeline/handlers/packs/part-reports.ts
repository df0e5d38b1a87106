// Collects the lines of a job's file: the results of its first members.

import type { Telemetry } from '../../../aws/telemetry.js';
import type { Member, PackJob } from '../../../pack/member.js';
import { isTableKey } from '../../../pack/names.js';
import { briefOf } from '../../../report/brief.js';
import { lineWriter, type MemberResult } from '../../../results/pack-reports.js';
import { attemptJob } from '../job-reports.js';
import type { MemberOutput, SolveMember } from './member-source.js';
import type { PartJob } from './part-job.js';

/** Ten jobs hold their reports in memory at once. */
const MOST_CHARACTERS = 16 * 2 ** 20;

export class PartReports {
  readonly lines: string[] = [];
  readonly counts: Record<string, number> = {};
  /** The member after the last line must go on alone in the heavy lane. */
  isNextSlow = false;
  /** Spent in `solveNext`. */
  solveSeconds = 0;
  private characters = 0;
  private readonly lineOf = lineWriter();

  constructor(private readonly job: PartJob) {}

  canTakeMore(): boolean {
    return this.lines.length < this.job.count && !this.isNextSlow && this.characters < MOST_CHARACTERS;
  }

  add({ name }: Pick<Member, 'name'>, output: MemberOutput): this {
    const line = this.lineOf(this.resultOf(name, output));
    const { status } = 'row' in output ? output.row.brief : output.report;
    this.lines.push(line);
    this.characters += line.length;
    this.counts[status] = (this.counts[status] ?? 0) + 1;
    return this;
  }

  /** Adds the result of the first of the job's `members` that has none, or finds that member too slow. */
  solveNext(
    pack: PackJob,
    members: readonly Member[],
    solve: SolveMember,
    timeLimit: number,
    logger: Telemetry['logger'],
  ): void {
    const member = members[this.lines.length];
    try {
      const attempt = attemptJob(pack, (run) => solve(run, member), timeLimit);
      this.solveSeconds += attempt.seconds;
      if (attempt.unfinished) this.isNextSlow = true;
      else this.add(member, attempt.reports);
    } catch (error) {
      // The solver may have run out of memory, and the member will have more when it is alone.
      logger.warn('The solver stopped on a fault', { key: pack.key, name: member.name, error });
      this.isNextSlow = true;
    }
  }

  private resultOf(name: string, output: MemberOutput): MemberResult {
    if ('row' in output) return { ...output.reports, row: output.row };
    if (!isTableKey(this.job.key)) return output;
    // A scenario that failed has reports as any member would, and they become its row.
    return { ...(!this.job.pack.isRowsOnly && output), row: { name, brief: briefOf(output.report) } };
  }
}
