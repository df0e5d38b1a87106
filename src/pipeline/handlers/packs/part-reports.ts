// Collects the lines of a job's file: the results of its first members.
import type { Telemetry } from '../../../aws/telemetry.js';
import { isTableKey } from '../../../pack/names.js';
import type { Solved } from '../../../pack/pack.js';
import { type FileLabel, lineWriter } from '../../../results/pack-reports.js';
import type { PartJob } from './part-job.js';

/** A job stops when its lines have this many bytes. Within a chain the limit is higher, since stopping there costs a replay. */
const MOST_BYTES = { betweenChains: 16 * 2 ** 20, inChain: 48 * 2 ** 20 };

export class PartReports {
  readonly lines: Buffer[] = [];
  /** The member after the last line must go on in the heavy lane. */
  isNextSlow = false;
  /** Spent in `takeNext`. */
  solveSeconds = 0;
  private readonly counts: Record<string, number> = {};
  private bytes = 0;
  private readonly lineOf = lineWriter();

  /** `replay` is that of the next member, if the members are a chain. */
  constructor(
    private readonly job: PartJob,
    public replay?: number,
  ) {}

  get label(): FileLabel {
    const { job, counts, isNextSlow, replay } = this;
    return { ...job.pack, counts, given: job.count, isNextSlow, replay };
  }

  canTakeMore(): boolean {
    const mostBytes = this.replay ? MOST_BYTES.inChain : MOST_BYTES.betweenChains;
    return this.lines.length < this.job.count && !this.isNextSlow && this.bytes < mostBytes;
  }

  add({ row, reports, replay }: Solved): this {
    const { key, pack } = this.job;
    // The row of an archive's member follows from its report.
    const line = this.lineOf(reports && !isTableKey(key) ? reports : { ...(!pack.isRowsOnly && reports), row });
    this.lines.push(line);
    this.bytes += line.length;
    this.counts[row.brief.status] = (this.counts[row.brief.status] ?? 0) + 1;
    if (this.replay !== undefined) this.replay = replay;
    return this;
  }

  /** Adds the result of the next member, or finds that member too slow. A search that was cancelled has no result. */
  async takeNext(
    members: AsyncIterator<Solved>,
    logger: Telemetry['logger'],
    cancellation?: AbortSignal,
  ): Promise<void> {
    try {
      const solved: Solved = (await members.next()).value;
      this.solveSeconds += solved.row.brief.seconds ?? 0;
      if (solved.interruptedAt || solved.searchCutShort || cancellation?.aborted) this.isNextSlow = true;
      else this.add(solved);
    } catch (error) {
      // The solver may have run out of memory, and the member will have more when it is first in the heavy function.
      logger.warn('The solver stopped on a fault', {
        key: this.job.key,
        member: this.job.first + this.lines.length,
        error,
      });
      this.isNextSlow = true;
    }
  }
}
