// Writes a batch's summary, and then publishes the batch-finished event.

import type { ObjectHead } from '../../aws/object-store.js';
import { folderOfBatch, MANIFEST_NAME, summaryKeysIn } from '../../contract/batch-layout.js';
import { summaryCsv } from '../../report/summary/csv.js';
import { summaryHtml } from '../../report/summary/html.js';
import { type Survey, surveyRows } from '../../report/summary/survey.js';
import { removeEarlierResults } from '../../results/pack-results.js';
import { summaryMetadata } from '../../results/stored-summary.js';
import { identify } from '../../results/upload-identity.js';
import { batchFinished, type Tally } from '../events/batch-finished.js';
import type { BatchDependencies } from './dependencies.js';
import { LostPage, readRows, readSkipped } from './pages.js';
import { removeParts } from './parts.js';
import type { Work } from './state.js';

/** Returns false if the batch must be opened again, because its manifest was replaced or a page is lost. */
export async function finishBatch(
  dependencies: BatchDependencies,
  key: string,
  manifest: ObjectHead,
  work: Work,
): Promise<boolean> {
  try {
    return await summariseAndAnnounce(dependencies, key, manifest, work);
  } catch (error) {
    if (error instanceof LostPage) return false;
    throw error;
  }
}

async function summariseAndAnnounce(
  dependencies: BatchDependencies,
  key: string,
  manifest: ObjectHead,
  work: Work,
): Promise<boolean> {
  const { inputs, results, checkpoints, publisher, logger, measure } = dependencies;
  const { error } = work;
  const folder = folderOfBatch(key);
  const batch = folder.slice(0, -1);
  const skipped = error ? [] : await readSkipped(checkpoints, work);
  const rows = () => (error ? [[{ name: MANIFEST_NAME, missing: error }]] : readRows(checkpoints, work, folder));
  const survey = await surveyRows(rows, work.selection);
  const tally: Tally = error
    ? { status: 'invalid-manifest', total: 0, counts: {}, missing: 0, error }
    : tallyOf(survey, work);
  const about = {
    title: batch || key,
    writtenAt: new Date().toISOString(),
    notice: noticeOf(tally, work),
    skipped,
  };

  const upload = identify(manifest);
  if (work.pack) await removeEarlierResults(dependencies, key, upload, 'summary');

  // The summaries' ETags are read BEFORE the manifest is checked. A write that arrives late then fails its condition,
  // and cannot overwrite the summary of a newer manifest.
  const keys = summaryKeysIn(folder);
  const [csv, html] = await Promise.all([results.head(keys.csv), results.head(keys.html)]);
  const isReplaced = async () => identify((await inputs.head(key)) ?? work.pack) !== upload;
  if (await isReplaced()) return false;
  const metadata = summaryMetadata({ ...tally, upload, outcome: tally.status });
  const write = async (
    name: string,
    seen: ObjectHead | undefined,
    type: string,
    body: AsyncIterable<string>,
  ): Promise<void> => {
    if (await results.replace(name, seen?.etag, { body, contentType: `${type}; charset=utf-8`, metadata })) return;
    throw new Error(`${name} changed while it was written`);
  };
  await write(keys.csv, csv, 'text/csv', summaryCsv(survey));
  await write(keys.html, html, 'text/html', summaryHtml(about, survey));
  // A later upload of a pack may be unreadable. It then writes no summary in place of this one, so the next step must
  // delete it.
  if (work.pack && (await isReplaced())) return false;

  await publisher.publish(batchFinished(dependencies, key, manifest, tally));
  logger[tally.status === 'complete' ? 'info' : 'warn']('Batch finished', { key, ...tally });
  // Whoever cancels a batch needs no alarm about it.
  if (tally.status === 'incomplete' && !tally.reason) measure('batchesIncomplete');
  // The parts of a pack that may be retried are left to expire. They also name the members that have no report.
  if (work.pack && tally.missing === 0 && !tally.counts.failed) await removeParts(checkpoints, { key, upload });
  return true;
}

function tallyOf({ total, counts: { missing = 0, ...counts } }: Survey, { cancelled }: Work): Tally {
  if (missing === 0) return { status: 'complete', total, counts, missing };
  return { status: 'incomplete', ...(cancelled && { reason: 'cancelled' }), total, counts, missing };
}

function noticeOf({ error, missing, total, reason }: Tally, { deadline, pack }: Work): string | undefined {
  if (error) return `${error} Store a corrected ${MANIFEST_NAME}; the models that were uploaded are solved regardless.`;
  if (missing === 0) return undefined;
  if (reason)
    return `The batch was cancelled with no report for ${missing} of its ${total} inputs. To go on, submit it again.`;
  const when = Date.now() >= deadline ? `at its deadline, ${new Date(deadline).toISOString()},` : 'early,';
  return (
    `The batch was closed ${when} with no report for ${missing} of its ${total} inputs. ` +
    (pack
      ? 'Run "simplex-batch retry", or upload the pack again.'
      : 'For a new summary, put them right and store the manifest again.')
  );
}
