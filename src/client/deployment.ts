// Finds a running pipeline's buckets and job queue.
import { ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import { type ClientConfig, createS3Client, createSqsClient, httpStatusOf, sdkConfig } from '../aws/clients.js';
import { s3Store } from '../aws/object-store.js';
import { sqsQueue } from '../aws/queue.js';
import { asInputPrefix } from '../contract/batch-layout.js';
import { DEFAULT_STACK_NAME, STACK_OUTPUTS } from '../contract/stack-names.js';
import { UsageError } from '../files/errors.js';
import type { Stores } from '../results/buckets.js';
import { retryMessage } from '../results/notifications.js';
import type { UploadRef } from '../results/upload.js';
import type { ConnectOptions } from './api.js';

const STACK_TIMEOUT_MS = 30_000;

export interface Deployment extends Stores {
  readonly s3: S3Client;
  readonly inputBucket: string;
  /** The folder of the input bucket that the pipeline watches, with its trailing slash. Empty for the whole bucket. */
  readonly inputPrefix: string;
  readonly resultsBucket: string;
  /** When the stack last changed, in milliseconds since the epoch, if that is known. */
  readonly deployedAt?: number;
  /** Has the pipeline look at an upload again, as its event would. Absent if the job queue is not known. */
  readonly enqueue?: (key: string, upload: Pick<UploadRef, 'etag' | 'versionId'>) => Promise<void>;
  close(): void;
}

type Outputs = Pick<Deployment, 'inputBucket' | 'resultsBucket' | 'deployedAt'> &
  Pick<ConnectOptions, 'inputPrefix' | 'queueUrl'>;

export async function openDeployment(options: ConnectOptions): Promise<Deployment> {
  const { profile, endpoint, credentials } = options;
  // The AWS CLI reads AWS_DEFAULT_REGION, and the SDK does not.
  const region = options.region ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION);
  const config = { profile, region, endpoint, credentials };
  const outputs = namedBuckets(options) ?? (await outputsOfStack(options.stack ?? DEFAULT_STACK_NAME, config));
  const { inputBucket, resultsBucket, queueUrl, deployedAt } = outputs;
  const [s3, sqs] = [createS3Client(config), createSqsClient(config)];
  const deployment: Deployment = {
    s3,
    inputs: s3Store(s3, inputBucket),
    results: s3Store(s3, resultsBucket),
    inputBucket,
    inputPrefix: asInputPrefix(options.inputPrefix ?? outputs.inputPrefix),
    resultsBucket,
    deployedAt,
    enqueue: queueUrl
      ? (key, upload) => sqsQueue(sqs, queueUrl).send(retryMessage(inputBucket, key, upload))
      : undefined,
    close() {
      s3.destroy();
      sqs.destroy();
    },
  };
  try {
    await checkBuckets(deployment);
  } catch (error) {
    deployment.close();
    throw error;
  }
  return deployment;
}

function namedBuckets({ inputBucket, resultsBucket, queueUrl }: ConnectOptions): Outputs | undefined {
  if (inputBucket && resultsBucket) return { inputBucket, resultsBucket, queueUrl };
  if (inputBucket || resultsBucket) throw new UsageError('Give both --input-bucket and --results-bucket, or neither.');
  return undefined;
}

/**
 * Names a bucket that does not exist. Later requests would not: S3 answers a HEAD request alike for a missing bucket and
 * a missing key, and a `submit` that does not wait may never ask for a report.
 */
async function checkBuckets({ s3, inputBucket, inputPrefix, resultsBucket }: Deployment): Promise<void> {
  const faults = await Promise.all(
    Object.entries({ input: inputBucket, results: resultsBucket }).map(async ([role, Bucket]) => {
      try {
        await s3.send(new ListObjectsV2Command({ Bucket, Prefix: inputPrefix, MaxKeys: 1 }));
      } catch (error) {
        if (error instanceof Error && error.name === 'NoSuchBucket')
          return [`The ${role} bucket ${Bucket} does not exist`];
        // A user may be allowed to list only some folders, which is enough for the work itself.
        if (httpStatusOf(error) !== 403) throw error;
      }
      return [];
    }),
  );
  const missing = faults.flat();
  if (missing.length > 0) throw new Error(`${missing.join('. ')}. Check --stack, or the two bucket options.`);
}

async function outputsOfStack(name: string, config: ClientConfig): Promise<Outputs> {
  const { CloudFormationClient, DescribeStacksCommand } = await import('@aws-sdk/client-cloudformation');
  const client = new CloudFormationClient(sdkConfig(config, STACK_TIMEOUT_MS));
  try {
    const stack = (await client.send(new DescribeStacksCommand({ StackName: name }))).Stacks?.[0];
    const find = (key: string) => stack?.Outputs?.find(({ OutputKey }) => OutputKey === key)?.OutputValue;
    const output = (key: string): string => {
      const value = find(key);
      if (value) return value;
      throw new Error(`The stack ${name} has no output ${key}: pass --input-bucket and --results-bucket.`);
    };
    return {
      inputBucket: output(STACK_OUTPUTS.inputBucket),
      inputPrefix: find(STACK_OUTPUTS.inputPrefix),
      resultsBucket: output(STACK_OUTPUTS.resultsBucket),
      queueUrl: find(STACK_OUTPUTS.jobQueue),
      deployedAt: (stack?.LastUpdatedTime ?? stack?.CreationTime)?.getTime(),
    };
  } catch (error) {
    if (!(error instanceof Error && /does not exist/.test(error.message))) throw error;
    throw new Error(
      `There is no stack ${name} in ${await client.config.region()}: deploy it, or pass its --region or --stack.`,
    );
  } finally {
    client.destroy();
  }
}
