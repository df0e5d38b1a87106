import type { ObjectHead } from '../../src/aws/object-store.js';
import { SUMMARY_METADATA } from '../../src/contract/batch-layout.js';
import { identify } from '../../src/results/upload-identity.js';

/** How the batch ended, or `undefined` unless the summary was written for this upload of the manifest. */
export function outcomeOfSummary(summary: ObjectHead | undefined, manifest: ObjectHead): string | undefined {
  if (summary?.metadata[SUMMARY_METADATA.manifest] !== identify(manifest)) return undefined;
  return summary.metadata[SUMMARY_METADATA.outcome];
}
