// A batch is closed at the deadline that its manifest gives. Without one, it is closed once no report has come for a day.
import { DEADLINE_HOURS } from '../../contract/batch-limits.js';
import type { Work } from './state.js';

const HOUR_MS = 3_600_000;

export function deadlinesOf(openedAt: number, given?: string): Pick<Work, 'deadline' | 'latestDeadline'> {
  const latestDeadline = openedAt + DEADLINE_HOURS.latest * HOUR_MS;
  if (given) return { deadline: Math.min(Date.parse(given), latestDeadline) };
  return { deadline: openedAt + DEADLINE_HOURS.default * HOUR_MS, latestDeadline };
}

/**
 * The deadline to which a batch moves on, if any. Until its deadline it looks no further than the first input that it
 * awaits, so only the pass that gives inputs up can tell when the last report came.
 */
export function laterDeadline({ deadline, latestDeadline = 0, findings = {} }: Work): number | undefined {
  const later = Math.min(latestDeadline, (findings.lastReportAt ?? 0) + DEADLINE_HOURS.default * HOUR_MS);
  return findings.hasMissing && deadline <= Date.now() && Date.now() < later ? later : undefined;
}
