import type { Buckets } from '../../results/buckets.js';
import { reportKeys } from '../../results/keys.js';
import type { PairLabel } from '../../results/report-pair.js';
import { fitBrief } from '../../results/stored-brief.js';
import { DELETED } from '../../results/upload-identity.js';
import { envelope } from './envelope.js';
import type { JobFinishedEvent } from './schema.js';

/** The event for the reports that are stored under `label`. */
export function jobFinished({ inputBucket, resultsBucket }: Buckets, key: string, label: PairLabel): JobFinishedEvent {
  if (!label.brief) throw new Error(`The reports of ${key} have lost their metadata`);
  const { status, objective, errorCode, message, warnings, sha256, uploadId } = fitBrief(label.brief);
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
