// A pack has either a summary and its members' reports or, if it cannot be read, two reports of its own. An upload
// that replaces another may leave fewer objects, or the other kind, so what it does not overwrite must be deleted.
import pMap from 'p-map';
import { folderOfBatch, SUMMARY_METADATA, summaryKeysIn } from '../contract/batch-layout.js';
import type { Stores } from './buckets.js';
import { reportKeys } from './keys.js';
import { hasRoomForResults, listReportFiles } from './pack-reports.js';
import { identify } from './upload-identity.js';

/**
 * Clears the way for an upload that ends with its `summary` or its `own reports`. The objects are seen BEFORE the input
 * is checked, and deleted only if they have not changed, so those of a later upload are safe.
 */
export async function removeEarlierResults(
  { inputs, results }: Stores,
  key: string,
  upload: string,
  ending: 'summary' | 'own reports',
): Promise<void> {
  if (!hasRoomForResults(key)) return;
  const earlier: { key: string; etag: string }[] = [];
  for await (const file of listReportFiles(results, key)) if (file.upload !== upload) earlier.push(file);
  for (const name of Object.values({
    ...(ending === 'summary' && reportKeys(key)),
    ...summaryKeysIn(folderOfBatch(key)),
  })) {
    const head = await results.head(name);
    if (head && head.metadata[SUMMARY_METADATA.manifest] !== upload) earlier.push({ key: name, etag: head.etag });
  }
  if (earlier.length === 0 || identify(await inputs.head(key)) !== upload) return;
  await pMap(earlier, (object) => results.remove(object.key, object.etag), { concurrency: 10 });
}
