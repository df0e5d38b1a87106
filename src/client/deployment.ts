import { ListObjectsV2Command, type S3Client } from '@aws-sdk/client-s3';
import { type ClientConfig, createS3Client, httpStatusOf } from '../aws/clients.js';
import { type ObjectStore, s3Store } from '../aws/object-store.js';
import { asInputPrefix } from '../contract/batch-layout.js';
import { DEFAULT_STACK_NAME, STACK_OUTPUTS } from '../contract/stack-names.js';
import { withModels } from '../results/table-model.js';
import { adviceFor } from './aws-errors.js';

/** A running pipeline, as its clients see it. */
export interface Deployment {
  readonly s3: S3Client;
  readonly inputBucket: string;
  /** The folder of the input bucket that the pipeline watches, with its trailing slash. Empty for the whole bucket. */
  readonly inputPrefix: string;
  readonly resultsBucket: string;
  /** The job queue, where it is known. */
  readonly queueUrl?: string;
  readonly clientConfig: ClientConfig;
  close(): Promise<void>;
}

export interface DeploymentOptions {
  readonly local?: boolean;
  readonly stack?: string;
  readonly inputBucket?: string;
  readonly inputPrefix?: string;
  readonly resultsBucket?: string;
  readonly queueUrl?: string;
  readonly profile?: string;
  readonly region?: string;
  readonly endpointUrl?: string;
}

type Buckets = Pick<Deployment, 'inputBucket' | 'resultsBucket' | 'queueUrl'> & { readonly inputPrefix?: string };

/** The input bucket as the functions see it, so that an upload has the same identity here as there. */
export function inputStore({ s3, inputBucket, resultsBucket }: Deployment): ObjectStore {
  return withModels(s3Store(s3, inputBucket), s3Store(s3, resultsBucket));
}

/**
 * Opens the deployment, runs `work` and closes it again. An error of credentials, region or stack is rethrown with a
 * message that says what to do.
 */
export async function withDeployment<Result>(
  options: DeploymentOptions,
  work: (deployment: Deployment) => Promise<Result>,
): Promise<Result> {
  try {
    const deployment = await openDeployment(options);
    return await checkBuckets(deployment)
      .then(() => work(deployment))
      .finally(() => deployment.close());
  } catch (cause) {
    const advice = adviceFor(cause);
    throw advice ? new Error(advice, { cause }) : cause;
  }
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

async function openDeployment(options: DeploymentOptions): Promise<Deployment> {
  if (options.local) return startEmbedded();
  const { inputBucket, resultsBucket, queueUrl, profile, endpointUrl } = options;
  // The AWS CLI reads AWS_DEFAULT_REGION, and the SDK does not.
  const region = options.region ?? (process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION);
  const config: ClientConfig = { profile, region, endpoint: endpointUrl };
  const buckets: Buckets =
    inputBucket && resultsBucket
      ? { inputBucket, resultsBucket, queueUrl }
      : await bucketsOfStack(options.stack ?? DEFAULT_STACK_NAME, config);
  const s3 = createS3Client(config);
  const inputPrefix = asInputPrefix(options.inputPrefix ?? buckets.inputPrefix);
  return { ...buckets, inputPrefix, s3, clientConfig: config, close: async () => s3.destroy() };
}

async function startEmbedded(): Promise<Deployment> {
  const { startLocalPipeline } = await import('../local/index.js');
  const { inputBucket, resultsBucket, clientConfig, stop } = await startLocalPipeline();
  const s3 = createS3Client(clientConfig);
  const close = () => stop().finally(() => s3.destroy());
  return { s3, inputBucket, inputPrefix: '', resultsBucket, clientConfig, close };
}

async function bucketsOfStack(name: string, { profile, region, endpoint }: ClientConfig): Promise<Buckets> {
  const { CloudFormationClient, DescribeStacksCommand } = await import('@aws-sdk/client-cloudformation');
  const requestHandler = { connectionTimeout: 5_000, socketTimeout: 30_000 };
  const client = new CloudFormationClient({
    profile,
    endpoint,
    requestHandler,
    defaultsMode: 'standard',
    ...(region && { region }),
  });
  try {
    const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: name }));
    const find = (key: string) => Stacks?.[0]?.Outputs?.find(({ OutputKey }) => OutputKey === key)?.OutputValue;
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
