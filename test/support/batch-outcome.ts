import { SUMMARY_METADATA } from '../../src/pipeline/batch/layout.js';
import type { ObjectHead } from '../../src/pipeline/object-store.js';
import { identify } from '../../src/pipeline/upload.js';

/** How the batch ended, if the summary answers this manifest. */
export function outcomeOfSummary(summary: ObjectHead | undefined, manifest: ObjectHead): string | undefined {
  if (summary?.metadata[SUMMARY_METADATA.manifest] !== identify(manifest)) return undefined;
  return summary.metadata[SUMMARY_METADATA.outcome];
}
