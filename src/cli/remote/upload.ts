import { randomUUID } from 'node:crypto';
import { open } from 'node:fs/promises';
import { Upload as ManagedUpload } from '@aws-sdk/lib-storage';
import { METADATA } from '../../pipeline/settings.js';
import { messageOf } from '../errors.js';
import type { KeyedInput } from './batch-keys.js';
import type { Deployment } from './deployment.js';

/** With two parts of a large file in flight each, this stays within the SDK's 50 sockets. */
export const PARALLEL_REQUESTS = 16;
const PARALLEL_PARTS = 2;

export interface Upload extends KeyedInput {
  /** Comes back in the report, and so tells it from the report on any other upload of this key. */
  readonly uploadId: string;
}

export class UnreadableFile extends Error {}

/** @throws UnreadableFile where the file cannot be opened. */
export async function uploadModel(
  { s3, inputBucket }: Deployment,
  input: KeyedInput,
  flagWords: readonly string[],
): Promise<Upload> {
  const file = await open(input.path).catch((cause) => {
    throw new UnreadableFile(messageOf(cause), { cause });
  });
  const uploadId = randomUUID();
  const Metadata = {
    [METADATA.uploadId]: uploadId,
    ...(flagWords.length > 0 && { [METADATA.options]: flagWords.join(' ') }),
  };
  const Body = file.createReadStream();
  try {
    const params = { Bucket: inputBucket, Key: input.key, Body, Metadata };
    await new ManagedUpload({ client: s3, params, queueSize: PARALLEL_PARTS }).done();
    return { ...input, uploadId };
  } finally {
    Body.destroy();
  }
}
