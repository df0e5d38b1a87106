// What the metadata of a batch's summary says, so that one HEAD request tells how the batch ended.
import type { ObjectStore } from '../aws/object-store.js';
import { folderOfBatch, SUMMARY_METADATA, summaryKeysIn } from '../contract/batch-layout.js';
import { parseJson } from './json.js';
import { isLegalKey } from './keys.js';

export type Counts = Readonly<Record<string, number>>;

export function countReports(counts: Counts): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** How a batch or a pack ended. */
export interface Ending {
  /** `unreadable` is for a pack, whose own report says why. */
  readonly outcome: 'complete' | 'incomplete' | 'invalid-manifest' | 'unreadable';
  readonly reason?: 'cancelled';
  /** These two are absent from a summary of the first release. `counts` leaves out the rows without a report. */
  readonly total?: number;
  readonly counts?: Counts;
  /** It was closed because its deadline had passed. */
  readonly isOverdue?: boolean;
  /** Why its manifest cannot be used. It may be cut short. */
  readonly error?: string;
}

interface SummaryLabel extends Ending {
  /** The upload of the manifest or pack, as `identify` gives it. */
  readonly upload: string;
}

/** In base64 this takes at most 1,200 of the 2,048 bytes that S3 allows for metadata. */
const MOST_ERROR_CHARACTERS = 300;

interface StoredSummary extends SummaryLabel {
  /** In milliseconds since the epoch, rounded down to a second. */
  readonly writtenAt: number;
}

export function summaryMetadata(label: SummaryLabel): Record<string, string> {
  const { upload, outcome, reason, total, counts, isOverdue } = label;
  const error = label.error?.slice(0, MOST_ERROR_CHARACTERS);
  return {
    [SUMMARY_METADATA.manifest]: upload,
    [SUMMARY_METADATA.outcome]: outcome,
    ...(reason && { [SUMMARY_METADATA.reason]: reason }),
    [SUMMARY_METADATA.total]: String(total),
    [SUMMARY_METADATA.counts]: JSON.stringify(counts),
    ...(isOverdue && { [SUMMARY_METADATA.overdue]: 'true' }),
    ...(error && { [SUMMARY_METADATA.error]: Buffer.from(error).toString('base64url') }),
  };
}

/** `key` is that of a manifest or a pack. The summary may be of an earlier upload of it. */
export async function storedSummary(results: ObjectStore, key: string): Promise<StoredSummary | undefined> {
  // The page is written after the table.
  const { html } = summaryKeysIn(folderOfBatch(key));
  const page = isLegalKey(html) ? await results.head(html) : undefined;
  if (!page) return undefined;
  const { metadata } = page;
  return {
    upload: metadata[SUMMARY_METADATA.manifest],
    outcome: metadata[SUMMARY_METADATA.outcome] as Ending['outcome'],
    reason: metadata[SUMMARY_METADATA.reason] as Ending['reason'],
    total: parseJson(metadata[SUMMARY_METADATA.total]) as number | undefined,
    counts: parseJson(metadata[SUMMARY_METADATA.counts]) as Counts | undefined,
    isOverdue: SUMMARY_METADATA.overdue in metadata || undefined,
    error: Buffer.from(metadata[SUMMARY_METADATA.error] ?? '', 'base64url').toString() || undefined,
    writtenAt: Date.parse(page.lastModified),
  };
}
