import pMap from 'p-map';
import { messageOf } from '../errors.js';
import { unreadableReports } from '../local-job.js';
import { outcomeOf, type Tally } from '../outcomes.js';
import { type Reports, saveReports } from '../report-files.js';
import { awaitReports } from './await-reports.js';
import { adviceFor } from './aws-errors.js';
import type { KeyedInput } from './batch-keys.js';
import { type Deployment, type DeploymentOptions, openDeployment } from './deployment.js';
import { PARALLEL_REQUESTS, UnreadableFile, type Upload, uploadModel } from './upload.js';

export interface Batch {
  readonly name: string;
  readonly inputs: readonly KeyedInput[];
  readonly flagWords: readonly string[];
  readonly wait: boolean;
  readonly timeoutSeconds: number;
  /** The folder to bring the reports to. */
  readonly out?: string;
}

/** Uploads the batch and, if asked, waits for it. Every input is added to the tally. Returns where its reports are stored. */
export async function runBatch(batch: Batch, target: DeploymentOptions, tally: Tally): Promise<string> {
  let deployment: Deployment | undefined;
  try {
    deployment = await openDeployment(target);
    const uploads = await uploadAll(deployment, batch, tally);
    await awaitReports(deployment, batch.wait ? uploads : [], {
      prefix: `${batch.name}/`,
      patienceMs: batch.timeoutSeconds * 1000,
      onReports: ({ name }, reports) => deliver(batch, name, reports, tally),
      onMissing: ({ name }, detail) => tally.add(name, { status: 'no-report', detail }),
    });
    return `s3://${deployment.resultsBucket}/${batch.name}/`;
  } catch (cause) {
    throw new Error(adviceFor(cause) ?? messageOf(cause), { cause });
  } finally {
    await deployment?.close();
  }
}

/** One file's fault costs only that file; a fault that all would meet ends the command. */
async function uploadAll(deployment: Deployment, batch: Batch, tally: Tally): Promise<Upload[]> {
  const uploads: Upload[] = [];
  async function upload(input: KeyedInput): Promise<void> {
    try {
      uploads.push(await uploadModel(deployment, input, batch.flagWords));
      if (!batch.wait) {
        tally.add(input.name, { status: 'uploaded', detail: `s3://${deployment.inputBucket}/${input.key}` });
      }
    } catch (error) {
      if (adviceFor(error)) throw error;
      if (error instanceof UnreadableFile) deliver(batch, input.name, unreadableReports(input, error), tally);
      else tally.add(input.name, { status: 'no-report', detail: `the upload failed: ${messageOf(error)}` });
    }
  }
  await pMap(batch.inputs, upload, { concurrency: PARALLEL_REQUESTS });
  return uploads;
}

function deliver({ out }: Batch, name: string, reports: Reports, tally: Tally): void {
  tally.add(name, out === undefined ? outcomeOf(reports.report) : saveReports(out, name, reports));
}
