import { IncomingMessage } from 'node:http';
import { S3Client } from '@aws-sdk/client-s3';
import { SQSClient } from '@aws-sdk/client-sqs';

/** What is left out is found as the AWS SDK finds it: in variables, the profile or the role. */
export interface ClientConfig {
  readonly endpoint?: string;
  readonly region?: string;
  readonly profile?: string;
  readonly credentials?: { readonly accessKeyId: string; readonly secretAccessKey: string };
  /** How long a connection may stay silent, before or within a body. Default: 10 s for S3, 30 s for SQS. */
  readonly idleTimeoutMs?: number;
}

const CONNECTION_TIMEOUT_MS = 5_000;
const S3_IDLE_TIMEOUT_MS = 10_000;
/** Above the 20 s that a long poll may stay silent. */
const SQS_IDLE_TIMEOUT_MS = 30_000;

export function createS3Client(config: ClientConfig = {}): S3Client {
  const idleTimeoutMs = config.idleTimeoutMs ?? S3_IDLE_TIMEOUT_MS;
  const named = config.endpoint ?? process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL;
  const client = new S3Client({ ...sdkConfig(config, idleTimeoutMs), forcePathStyle: Boolean(named) });
  client.middlewareStack.add(bodyTimeout(idleTimeoutMs), { step: 'deserialize', priority: 'low' });
  return client;
}

export function createSqsClient(config: ClientConfig = {}): SQSClient {
  const idleTimeoutMs = config.idleTimeoutMs ?? SQS_IDLE_TIMEOUT_MS;
  const client = new SQSClient({ ...sdkConfig(config, idleTimeoutMs), useQueueUrlAsEndpoint: false });
  client.middlewareStack.add(bodyTimeout(idleTimeoutMs), { step: 'deserialize', priority: 'low' });
  return client;
}

/** The limit is on silence, not on a request's whole time, so that a large file may cross a slow line. */
function sdkConfig({ endpoint, region, profile, credentials }: ClientConfig, idleTimeoutMs: number) {
  return {
    ...(region && { region }),
    ...(profile && { profile }),
    ...(credentials && { credentials: { ...credentials } }),
    // The SDK refuses a named endpoint where the user's variables or profile ask for FIPS or dual-stack hosts.
    ...(endpoint && { endpoint, useFipsEndpoint: false, useDualstackEndpoint: false }),
    requestHandler: { connectionTimeout: CONNECTION_TIMEOUT_MS, socketTimeout: idleTimeoutMs },
  };
}

/** The SDK's own timers end with the response's headers; this one fails a body that stalls after them. */
function bodyTimeout(idleTimeoutMs: number) {
  return <Args, Output extends { response: unknown }>(next: (args: Args) => Promise<Output>) =>
    async (args: Args): Promise<Output> => {
      const output = await next(args);
      const { body } = output.response as { body?: unknown };
      if (body instanceof IncomingMessage && !body.complete) {
        body.setTimeout(idleTimeoutMs, () => {
          const error = new Error(`The response stalled for ${idleTimeoutMs} ms`);
          body.destroy(Object.assign(error, { name: 'TimeoutError' }));
        });
      }
      return output;
    };
}

/** The HTTP status of a failed SDK call, where it got as far as an answer. */
export function httpStatusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}
