// Whether a report, or a summary, is the one that a manifest is waiting for. The command line asks the same.
import type { Brief } from '../../report/brief.js';
import type { ObjectHead } from '../object-store.js';
import { shortUploadId } from '../stored-brief.js';
import type { BatchFinishedEvent } from '../topic/schema.js';
import { identify } from '../upload.js';
import type { Manifest } from './manifest.js';

export type ManifestInput = Manifest['inputs'][number];

export type BatchOutcome = BatchFinishedEvent['status'];

/** Names of S3 user metadata on both summaries. */
export const SUMMARY_METADATA = {
  /** The manifest that it answers, as `identify` gives it. */
  manifest: 'simplex-manifest',
  outcome: 'simplex-outcome',
} as const;

/**
 * `unproven` means that nothing speaks against the report, but that it counts only if it describes the upload that
 * the key holds now. Equal bytes are no proof: an older upload may have had other options.
 */
export function judgeBrief(
  brief: Pick<Brief, 'sha256' | 'uploadId'>,
  { sha256, uploadId }: Pick<ManifestInput, 'sha256' | 'uploadId'>,
): 'current' | 'other' | 'unproven' {
  // A job that never read its file has no digest.
  if (sha256 !== undefined && brief.sha256 !== null && brief.sha256 !== sha256) return 'other';
  if (uploadId === undefined) return 'unproven';
  return brief.uploadId === uploadId || brief.uploadId === shortUploadId(uploadId) ? 'current' : 'other';
}

/** How the batch ended, if the summary answers this manifest. `summary.html` is written last. */
export function outcomeOfSummary(summary: ObjectHead | undefined, manifest: ObjectHead): BatchOutcome | undefined {
  if (summary?.metadata[SUMMARY_METADATA.manifest] !== identify(manifest)) return undefined;
  return summary.metadata[SUMMARY_METADATA.outcome] as BatchOutcome;
}
