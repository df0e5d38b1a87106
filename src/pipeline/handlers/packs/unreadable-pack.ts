// Ends a pack that cannot be read. It gets two reports and a job-finished event, as a model would, and a summary with
// that one row, which takes the place of an earlier upload's.
import { posix } from 'node:path';
import { surveyRows } from '../../../report/summary/survey.js';
import { commit } from '../../../results/commit.js';
import type { UploadEvent } from '../../../results/notifications.js';
import { type JobReports, labelFor } from '../../../results/reconcile.js';
import { fitBrief } from '../../../results/stored-brief.js';
import type { Upload } from '../../../results/upload.js';
import { registerBatch } from '../../batch/register.js';
import { summaryFiles } from '../../batch/summary-files.js';
import type { Dependencies } from '../dependencies.js';
import { announceReports } from '../finish-job.js';
import type { Delivery } from '../queue-handler.js';
import { claim, lookAtPack, type PackState } from './claim.js';
import { summaryOptions } from './cut-pack.js';

export async function endUnreadable(
  dependencies: Dependencies,
  state: PackState,
  reports: JobReports,
  delivery: Delivery,
): Promise<void> {
  const { event, input, readAt } = state;
  const { key } = event;
  const { status, brief } = reports;
  const label = { ...labelFor(reports, event, input, readAt), brief: fitBrief(brief), sequencer: event.sequencer };
  const name = posix.basename(key);
  const survey = await surveyRows(() => [[{ name, reportPath: `../${name}`, brief }]]);
  const about = { title: key, writtenAt: new Date().toISOString(), notice: 'The pack cannot be read.', skipped: [] };
  const form = (input && summaryOptions(input).decisions) ?? 'parquet';
  const filesOf = (run: string) => ({
    ...summaryFiles({ id: run, decisions: form === 'none' ? undefined : form }, about, survey),
    reports: { ...reports, label },
  });
  const ending = { outcome: 'unreadable', total: 1, counts: { [status]: 1 } } as const;

  const run = await claim(dependencies, state);
  if (run && (await commit(dependencies, { key, run }, ending, filesOf(run)))) {
    await announceReports(dependencies, key, { ...label, isNew: true }, delivery);
  } else dependencies.logger.info('Left to a later upload', { messageId: delivery.messageId, key });
}

/** Ends a pack with the given `failed` reports, unless its upload has a result already. */
export async function failPack(
  dependencies: Dependencies,
  event: UploadEvent,
  delivery: Delivery,
  reportsFor: (input: Upload | undefined) => JobReports | undefined,
  looked?: PackState,
): Promise<void> {
  const { key } = event;
  const state = looked ?? (await lookAtPack(dependencies, event));
  const { input, current } = state;
  if (current?.report && (current.report.status !== 'failed' || !input)) {
    return announceReports(dependencies, key, { ...current.report, isNew: false }, delivery);
  }
  if (current?.contents && current.ending) return;
  // A pack that was deleted after it was opened ends as a batch, with the rows that it has.
  if (current?.contents && !input) return registerBatch(dependencies.checkpoints, key);
  const reports = reportsFor(input);
  if (reports) await endUnreadable(dependencies, state, reports, delivery);
}
