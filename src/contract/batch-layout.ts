// A batch is a folder of both buckets: its manifest lies among the inputs, and its summary among the reports. A pack
// is a batch too. It takes the place of the manifest, and its own key is the name of its folder.

export const MANIFEST_NAME = 'simplex-manifest.json';

/** In a batch's folder of the input bucket. See results/cancellation.ts. */
export const CANCEL_NAME = 'simplex-cancelled.json';

/** Names of S3 user metadata on both summaries. The first release wrote only the first two. */
export const SUMMARY_METADATA = {
  /** The upload of the manifest or pack that this summary is for, as `identify` gives it. */
  manifest: 'simplex-manifest',
  outcome: 'simplex-outcome',
  /** It is `cancelled` if that is why the outcome is `incomplete`, and else absent. */
  reason: 'simplex-reason',
  /** The number of rows. */
  total: 'simplex-total',
  /** The number of reports of each status, in JSON. */
  counts: 'simplex-counts',
  /** Present if the batch was closed at its deadline. */
  overdue: 'simplex-overdue',
  /** Why the manifest cannot be used, in base64. */
  error: 'simplex-error',
} as const;

/** The pipeline's prefix is a folder of the input bucket, whether or not the user ends it with a slash. */
export function asInputPrefix(given = ''): string {
  return given === '' || given.endsWith('/') ? given : `${given}/`;
}

export function manifestKey(batch: string): string {
  return `${batch}/${MANIFEST_NAME}`;
}

export function summaryKeysIn(folder: string): { readonly csv: string; readonly html: string } {
  return { csv: `${folder}summary.csv`, html: `${folder}summary.html` };
}

export function isManifestKey(key: string): boolean {
  return key === MANIFEST_NAME || key.endsWith(`/${MANIFEST_NAME}`);
}

/**
 * The folder of a manifest or of a pack, with its trailing slash. It is empty for a manifest at the top of the bucket.
 */
export function folderOfBatch(key: string): string {
  return isManifestKey(key) ? key.slice(0, -MANIFEST_NAME.length) : `${key}/`;
}
