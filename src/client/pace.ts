/** The rate is measured over the last five minutes, so that it falls to zero when a batch stalls. */
const WINDOW_MS = 300_000;
/** S3's times are in whole seconds. */
const LEAST_SPAN_MS = 1000;
/** A batch has stalled when no report has come for this many of its usual gaps, which chance alone rarely causes. */
const GAPS_TO_STALL = 10;
const LEAST_STALL_MS = 10_000;

interface Pace {
  readonly perSecond: number;
  /** Null where no report has come lately. */
  readonly secondsLeft: number | null;
  /** How long nothing has moved. Null unless the batch has stalled. */
  readonly stalledSeconds: number | null;
}

/**
 * Estimates the rate and the time left from when the reports were stored, and when the `uploads` that still lack one
 * were, in milliseconds. A finished batch gets the rate of its whole run.
 */
export function paceOf(times: readonly number[], uploads: readonly number[], startedAt: number, now: number): Pace {
  const pending = uploads.length;
  // A resumed batch has reports from before `startedAt`, and the local clock may be behind S3's. The span is widened to
  // cover both cases, which would otherwise inflate the rate.
  const first = times.reduce((a, b) => Math.min(a, b), startedAt);
  const last = times.reduce((a, b) => Math.max(a, b), first);
  const end = pending === 0 ? last : Math.max(now, last);
  const begin = pending === 0 ? first : Math.max(startedAt, end - WINDOW_MS);
  const recent = times.filter((time) => time >= begin).length;
  const perSecond = (1000 * recent) / Math.max(LEAST_SPAN_MS, end - begin);
  if (pending === 0) return { perSecond, secondsLeft: 0, stalledSeconds: null };

  const waitingSince = uploads.reduce((a, b) => Math.min(a, b));
  const quietMs = end - Math.max(last, startedAt, waitingSince);
  const usualGapMs = recent > 0 ? (last - begin) / recent : 0;
  if (quietMs > Math.max(LEAST_STALL_MS, GAPS_TO_STALL * usualGapMs)) {
    return { perSecond, secondsLeft: null, stalledSeconds: Math.round(quietMs / 1000) };
  }
  return { perSecond, secondsLeft: recent > 0 ? Math.ceil(pending / perSecond) : null, stalledSeconds: null };
}
