// Which report a manifest's entry is waiting for, and what the entry is called. The command line uses the same rules.
import type { Brief } from '../../report/brief.js';
import type { ManifestInput } from '../../results/manifest.js';
import { shortUploadId } from '../../results/stored-brief.js';

export type { ManifestInput };

/**
 * `current`: the report is of the upload that the entry names.
 * `other`: it is of other bytes or of another upload.
 * `unproven`: the entry names no upload, so the caller must check that the report describes the upload that the key
 * holds now. Equal bytes do not prove that, because an older upload may have had other options.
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

export { nameOfEntry } from '../../results/manifest-reader.js';
