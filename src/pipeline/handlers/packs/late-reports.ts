// The reports of a model keep out those of an earlier upload, by taking their place. A sound pack has no reports of its
// own, so a slow job for an earlier upload can still write some, after the later upload has cleared them away.
import { headUnlessRefused } from '../../../aws/refusal.js';
import type { Buckets } from '../../../results/buckets.js';
import { reportKeys } from '../../../results/keys.js';
import { headPair, labelOfReport } from '../../../results/report-pair.js';
import { storedSummary } from '../../../results/stored-summary.js';
import { identify } from '../../../results/upload-identity.js';
import { loadPlan } from '../../batch/parts.js';

/**
 * Returns whether there were any. The reports are seen BEFORE the input is checked, and deleted only if they have not
 * changed, so those of a later upload are safe.
 */
export async function removeLateReports({ inputs, results, checkpoints }: Buckets, key: string): Promise<boolean> {
  const keys = reportKeys(key);
  const seen = await headPair(results, keys);
  if (!seen.text && !seen.json) return false;
  const upload = identify(await headUnlessRefused(inputs, key));
  const late = (['text', 'json'] as const).filter((kind) => seen[kind] && labelOfReport(seen[kind])?.upload !== upload);
  if (late.length === 0) return false;
  // An upload that has not been cut yet will clear or replace them itself. Its plan lasts until it has its summary.
  const isCut =
    (await loadPlan(checkpoints, { key, upload })) || (await storedSummary(results, key))?.upload === upload;
  if (!isCut) return false;
  for (const kind of late) await results.remove(keys[kind], seen[kind]?.etag);
  return true;
}
