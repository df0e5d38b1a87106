import { PutBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { parse } from 'csv-parse/sync';
import { connect } from '../../src/client/index.js';
import { isOwnFile } from '../../src/results/own-files.js';
import { TWO_READINGS } from './batch-cli.js';
import { startTestPipeline } from './test-pipeline.js';

/**
 * A pipeline, with the flags and variables that send a command through its proxy as a submitter or a reader. Stopping
 * it therefore holds the commands' calls against the managed policies.
 */
export async function startCommandPipeline() {
  const pipeline = await startTestPipeline();
  refuseModelsToReader(pipeline);
  await pipeline.upload('warm-up.sx', TWO_READINGS);
  const sample = await pipeline.report('warm-up.sx');
  const SUBMITTER = { AWS_ENDPOINT_URL: pipeline.proxy, AWS_ACCESS_KEY_ID: 'submitter' };
  return {
    pipeline,
    sample,
    SUBMITTER,
    READER: { ...SUBMITTER, AWS_ACCESS_KEY_ID: 'reader' },
    BUCKETS: ['--input-bucket', pipeline.inputBucket, '--results-bucket', pipeline.resultsBucket],
    /** A client that goes through the proxy too. */
    connectAs: (accessKeyId) =>
      connect({
        endpoint: pipeline.proxy,
        credentials: { accessKeyId, secretAccessKey: 'test' },
        inputBucket: pipeline.inputBucket,
        resultsBucket: pipeline.resultsBucket,
        queueUrl: pipeline.jobQueue.url,
      }),
    /** Holds the requests that `isHeld` picks, until the function that it returns is called. */
    hold(isHeld) {
      let release = () => {};
      const released = new Promise((resolve) => {
        release = resolve;
      });
      pipeline.intercept = (method, path, headers) => (isHeld(method, path, callerOf(headers)) ? released : undefined);
      return () => release();
    },
    /** The uploads of `work` leave no message behind. */
    async losingMessages(work) {
      const notify = (QueueConfigurations) =>
        pipeline.s3.send(
          new PutBucketNotificationConfigurationCommand({
            Bucket: pipeline.inputBucket,
            NotificationConfiguration: { QueueConfigurations },
          }),
        );
      await notify([]);
      return work().finally(() => notify([{ QueueArn: pipeline.jobQueue.arn, Events: ['s3:ObjectCreated:*'] }]));
    },
    /** These columns of a batch's summary.csv in the bucket. */
    async storedRows(batch, ...columns) {
      const stored = await pipeline.results.get(`${batch}/summary.csv`);
      const rows = parse(Buffer.from(stored?.bytes ?? []), { columns: true, bom: true });
      return rows.map((row) => columns.map((name) => row[name]));
    },
  };
}

const callerOf = ({ authorization }) => /Credential=([^/]+)/.exec(authorization)?.[1];

/**
 * The client finds out by trying whether it may look at a model. So that one request of a reader is refused as S3 would
 * refuse it, whatever a test intercepts, and is not held against the policy.
 */
export function refuseModelsToReader(pipeline) {
  const isRefused = (caller, method, path) =>
    caller === 'reader' && method === 'HEAD' && path.startsWith(`/${pipeline.inputBucket}/`) && !isOwnFile(path);
  let { intercept, stop } = pipeline;
  Object.defineProperty(pipeline, 'intercept', {
    get: () => (method, path, headers) =>
      isRefused(callerOf(headers), method, path) ? 403 : intercept(method, path, headers),
    set(given) {
      intercept = given;
    },
  });
  pipeline.stop = () => {
    const others = pipeline.calls.splice(0).filter(({ caller, method, url }) => !isRefused(caller, method, url));
    for (const call of others) pipeline.calls.push(call);
    return stop();
  };
}

export async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
