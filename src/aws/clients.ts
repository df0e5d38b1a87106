import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { S3Client } from '@aws-sdk/client-s3';
import { SNSClient } from '@aws-sdk/client-sns';
import { SQSClient } from '@aws-sdk/client-sqs';
import { connectionPool } from './connection-pool.js';

/** The AWS SDK finds any setting that is left out in its usual way: in variables, the profile or the role. */
export interface ClientConfig {
  readonly endpoint?: string;
  readonly region?: string;
  readonly profile?: string;
  readonly credentials?: { readonly accessKeyId: string; readonly secretAccessKey: string };
  /** How long a connection may stay silent, before or within a body. Default: 10 s for S3 and SNS, 30 s for SQS. */
  readonly idleTimeoutMs?: number;
}

/**
 * How long the functions wait for a connection, or on one that has gone silent. A solve blocks the thread, so this must
 * be longer than a solve in the solver function: see handlers/solve-scheduler.ts.
 */
export const IDLE_TIMEOUT_MS = 10_000;
/** A long poll may stay silent for 20 s, so this timeout must be longer. */
const SQS_IDLE_TIMEOUT_MS = 30_000;

export function createS3Client(config: ClientConfig = {}): S3Client {
  const customEndpoint = config.endpoint || process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL;
  // An emulator has no host name for each bucket, so with a custom endpoint the bucket goes in the path.
  return new S3Client({ ...sdkConfig(config), forcePathStyle: Boolean(customEndpoint) });
}

export function createSqsClient(config: ClientConfig = {}): SQSClient {
  return new SQSClient({ ...sdkConfig(config, SQS_IDLE_TIMEOUT_MS), useQueueUrlAsEndpoint: false });
}

export function createSnsClient(config: ClientConfig = {}): SNSClient {
  return new SNSClient(sdkConfig(config));
}

/**
 * We set `socketTimeout` and not `requestTimeout`, because it also applies while a body is transferred. It limits only
 * silence, so a large file may still take its time over a slow line.
 */
export function sdkConfig(
  { endpoint, region, profile, credentials, idleTimeoutMs }: ClientConfig = {},
  defaultIdleMs = IDLE_TIMEOUT_MS,
) {
  return {
    ...(region && { region }),
    ...(profile && { profile }),
    ...(credentials && { credentials: { ...credentials } }),
    // The SDK refuses a named endpoint where the user's variables or profile ask for FIPS or dual-stack hosts.
    ...(endpoint && { endpoint, useFipsEndpoint: false, useDualstackEndpoint: false }),
    // The mode `auto`, which a profile may set, would ask the instance metadata address.
    defaultsMode: 'standard' as const,
    requestHandler: {
      connectionTimeout: IDLE_TIMEOUT_MS,
      socketTimeout: idleTimeoutMs ?? defaultIdleMs,
      httpAgent: connectionPool(HttpAgent),
      httpsAgent: connectionPool(HttpsAgent),
    },
  };
}

/** The HTTP status of a failed SDK call, or `undefined` if no response arrived. */
export function httpStatusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}
