// The passes over a batch's pages: which inputs a pass must look at, what it notes of them, and whether another follows.
import { isTableKey } from '../../pack/names.js';
import { MISSING } from '../../results/manifest-missing.js';
import { laterDeadline } from './deadline.js';
import { isUnnamed, staleTime } from './reused-keys.js';
import type { Findings, Item, Work } from './state.js';
import type { Subject } from './subject.js';

export function isResolved({ key, pass, uploadId, brief, pack }: Item, currentPass: number): boolean {
  if (pass === undefined) return false;
  // A report for a given upload id cannot change, so it needs no further pass, unless its job failed and may have been
  // retried, or it is a table, whose model may have been replaced.
  const isFinal = pack ? !pack.mayChange : brief !== undefined && brief.status !== 'failed';
  return pass >= currentPass || (uploadId !== undefined && isFinal && !isTableKey(key));
}

/** The work once all `items` of its present page are resolved. The batch is finished if no page is left. */
export function afterPage(work: Work, items: readonly Item[], subject: Subject, invocation: string): Work {
  const { pass, pages } = work;
  const next = { ...work, cursor: work.cursor + 1, findings: withFindings(work.findings, items, subject) };
  if (next.cursor < pages) return next;

  const restarted = { ...work, cursor: 0, findings: undefined };
  const isWaitingPass = pass % 2 === 1;
  // While the batch waited, an input may have been uploaded again or a failed job retried, so a second pass checks
  // those. It is not needed if this invocation opened the manifest, since all its findings are then fresh. Nor does a
  // pack with all its verdicts need one, so its summary, for which `submit` waits, comes before that of its manifest.
  const isSettled = work.openedBy === invocation || (subject.found && items.every(({ pack }) => !pack?.mayChange));
  if (!work.cancelled) {
    const [deadline, staleBefore] = [laterDeadline(next), staleTime(next, subject.upload.storedAt)];
    const waitingAgain = { ...restarted, pass: pass + (isWaitingPass ? 2 : 1) };
    if (deadline !== undefined) return { ...waitingAgain, deadline };
    if (staleBefore !== undefined && (isSettled || !isWaitingPass)) return { ...waitingAgain, staleBefore };
  }
  return isWaitingPass && !isSettled ? { ...restarted, pass: pass + 1 } : next;
}

function withFindings(earlier: Findings = {}, items: readonly Item[], subject: Subject): Findings {
  const given = (times: (number | undefined)[]): number[] => times.filter((time) => time !== undefined);
  const last = (...times: (number | undefined)[]): number => Math.max(0, ...given(times));
  const unnamedAt = subject.found ? [] : items.filter(isUnnamed).map(({ storedAt }) => storedAt);
  const reasons = items.map(({ missing, pack }) => missing ?? pack?.missing);
  const lines = items.reduce((sum, { plan, pack }) => sum + (plan?.[2] ?? pack?.planLines ?? 0), 0);
  return {
    planLines: (earlier.planLines ?? 0) + lines,
    lacksPlans: earlier.lacksPlans || items.some(({ pack }) => pack?.lacksPlans),
    hasMissing: earlier.hasMissing || reasons.some((reason) => reason !== undefined),
    hasCancelled: earlier.hasCancelled || reasons.includes(MISSING.cancelled),
    lastReportAt: last(earlier.lastReportAt, ...items.map(({ reportedAt }) => reportedAt)),
    firstUnnamedAt: Math.min(Number.MAX_SAFE_INTEGER, ...given([earlier.firstUnnamedAt, ...unnamedAt])),
    lastUnnamedAt: last(earlier.lastUnnamedAt, ...unnamedAt),
    lastUploadAt: last(earlier.lastUploadAt, ...items.map(({ storedAt }) => storedAt)),
  };
}
