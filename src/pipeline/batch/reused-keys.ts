// A nightly job may store its manifest first, and then upload to last night's keys. An entry with neither a digest nor
// an upload id cannot tell the two nights apart, so the times decide. An input is old if it was stored before the batch's
// last summary. Old inputs count only if the manifest is known to have come last.
import type { ObjectStore } from '../../aws/object-store.js';
import type { BatchRun } from '../../results/commit.js';
import type { ManifestInput } from '../../results/manifest.js';
import { storedSummary } from '../../results/stored-summary.js';
import type { Work } from './state.js';

export function isUnnamed({ sha256, uploadId, missing }: ManifestInput): boolean {
  return sha256 === undefined && uploadId === undefined && missing === undefined;
}

/** `earlier` is the work on the manifest that this one replaces. */
export async function lastSummaryOf(
  results: ObjectStore,
  { key, run }: BatchRun,
  work: Work,
  earlier: Work | undefined,
): Promise<Work['lastSummary']> {
  const summary = await storedSummary(results, key);
  if (!summary || summary.upload === run || summary.outcome === 'invalid-manifest') return undefined;
  // These are the reasons to store a manifest again without uploading anything.
  const asked = ({ selection, decisions }: Work): string => JSON.stringify([selection, decisions === 'csv']);
  const asksForMore = earlier !== undefined && asked(earlier) !== asked(work);
  const mayBeMended = summary.outcome !== 'complete' || Boolean(summary.counts?.failed) || asksForMore;
  return { writtenAt: summary.writtenAt, mayBeMended };
}

/** At the end of a pass: the time before which inputs are stale, if the batch must now wait for their next uploads. */
export function staleTime({ lastSummary, staleBefore, findings = {} }: Work, manifestAt: number): number | undefined {
  const { firstUnnamedAt = Infinity, lastUploadAt = 0 } = findings;
  if (!lastSummary || staleBefore !== undefined || firstUnnamedAt >= lastSummary.writtenAt) return undefined;
  const cameLast = lastUploadAt <= manifestAt && (lastUploadAt >= lastSummary.writtenAt || lastSummary.mayBeMended);
  return cameLast ? undefined : lastSummary.writtenAt;
}

/** S3 gives times in whole seconds, so a summary must be written in a later second than the uploads that it counts. */
export function isTooSoonForSummary({ findings }: Work): boolean {
  return Date.now() < (findings?.lastUnnamedAt ?? 0) + 1000;
}
