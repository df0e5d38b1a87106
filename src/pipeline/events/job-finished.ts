import type { ObjectStore } from '../../aws/object-store.js';
import { type Brief, briefOf } from '../../report/brief.js';
import type { Report } from '../../report/schema.js';
import type { Buckets } from '../../results/buckets.js';
import { reportKeys } from '../../results/keys.js';
import { labelOfReport, type PairLabel } from '../../results/report-pair.js';
import { fitBrief } from '../../results/stored-brief.js';
import { DELETED } from '../../results/upload-identity.js';
import { envelope } from './envelope.js';
import type { JobFinishedEvent } from './schema.js';

/** The event for the reports that are stored under `label`. */
export async function jobFinished(
  { inputBucket, resultsBucket, results }: Buckets,
  key: string,
  label: PairLabel,
): Promise<JobFinishedEvent> {
  const { status, objective, errorCode, message, warnings, sha256, uploadId } = fitBrief(
    label.brief ?? (await readBrief(results, key, label)),
  );
  // All deleted uploads have the same identity, so the S3 event's sequencer is added to tell them apart.
  const upload = label.upload === DELETED ? [DELETED, label.sequencer] : [label.upload];
  return {
    ...envelope('job-finished', [inputBucket, key, status, ...upload]),
    status,
    objective,
    error: errorCode === undefined ? null : { code: errorCode, message: message ?? '' },
    warnings,
    input: { bucket: inputBucket, key, sha256, etag: label.inputEtag, uploadId },
    reports: { bucket: resultsBucket, ...reportKeys(key), upload: label.upload },
  };
}

/** Reads the brief from the report's body, for a report whose metadata has none that this release can decode. */
async function readBrief(results: ObjectStore, key: string, label: PairLabel): Promise<Brief> {
  const report = await results.get(reportKeys(key).json);
  if (!report || labelOfReport(report)?.upload !== label.upload) {
    throw new Error(`The reports of ${key} changed before they were announced`);
  }
  return briefOf(JSON.parse(new TextDecoder().decode(report.bytes)) as Report);
}
