/** The rate follows the last five minutes, so that a stalled batch shows as stalled. */
const WINDOW_MS = 300_000;
/** S3's times are in whole seconds. */
const LEAST_SPAN_MS = 1000;

interface Pace {
  readonly perSecond: number;
  /** Null where no report has come lately. */
  readonly secondsLeft: number | null;
}

/** From the times of the reports, in milliseconds. A finished batch gets the rate of its whole run. */
export function paceOf(times: readonly number[], pending: number, startedAt: number, now: number): Pace {
  // Reports that a resumed batch inherited, and a clock that is behind S3's, must not shorten the span.
  const first = times.reduce((a, b) => Math.min(a, b), startedAt);
  const last = times.reduce((a, b) => Math.max(a, b), first);
  const end = pending === 0 ? last : Math.max(now, last);
  const begin = pending === 0 ? first : Math.max(startedAt, end - WINDOW_MS);
  const perSecond = (1000 * times.filter((time) => time >= begin).length) / Math.max(LEAST_SPAN_MS, end - begin);
  if (pending === 0) return { perSecond, secondsLeft: 0 };
  return { perSecond, secondsLeft: perSecond > 0 ? Math.ceil(pending / perSecond) : null };
}
