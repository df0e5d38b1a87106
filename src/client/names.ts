// A batch is a folder of both buckets, which users call by a short name or by a URL.
import { randomBytes } from 'node:crypto';
import { UsageError } from '../files/errors.js';
import { folderOptions } from '../job/options.js';
import { isInputKey } from '../pack/names.js';
import type { SubmitOptions } from './api.js';
import type { Deployment } from './deployment.js';

export const BATCH_NAME = /^[a-z0-9][\w.-]{0,99}$/i;

/** Makes a name that sorts by time. Its random suffix separates two people who submit in the same second. */
export function newBatchName(): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

export function checkBatchChoice({ batch, add, replace }: Pick<SubmitOptions, 'batch' | 'add' | 'replace'>): void {
  if (add && replace) throw new UsageError('--add keeps the files that --replace drops: pass only one of them.');
  if (add && batch === undefined) throw new UsageError('--add needs the batch to add to: pass --batch NAME.');
  if (batch === undefined) return;
  if (!BATCH_NAME.test(batch)) {
    throw new UsageError(
      `A batch name has up to 100 letters, digits, ".", "_" and "-", and begins with a letter or digit; found "${batch}".`,
    );
  }
  if (saysInequalities(`${batch}/`)) {
    throw new UsageError(`A batch named "${batch}" would be a folder that stands for -i. Choose another name.`);
  }
}

export function saysInequalities(path: string): boolean {
  return folderOptions(path).options.inequalities === true;
}

/**
 * The folder or key that the user means, by its name or by an s3:// URL in either bucket. Such a URL holds the key as it
 * is, without percent-encoding. The URL of a report stands for its model. A name may leave out the pipeline's prefix.
 */
export function keyOfTyped(typed: string, { inputBucket, inputPrefix, resultsBucket }: Deployment): string {
  const [, bucket, key = ''] = /^s3:\/\/([^/]*)(?:\/(.*))?$/is.exec(typed) ?? [];
  if (bucket === undefined) return typed.startsWith(inputPrefix) ? typed : inputPrefix + typed;
  if (bucket !== inputBucket && bucket !== resultsBucket) {
    throw new UsageError(
      `${typed} is in neither of this pipeline's buckets, ${inputBucket} and ${resultsBucket}: check the URL, and --stack.`,
    );
  }
  if (key === '' || `${key}/` === inputPrefix) return inputPrefix;
  if (!key.startsWith(inputPrefix)) {
    throw new UsageError(`${typed} is outside this pipeline's prefix, ${inputPrefix}: check the URL, and --stack.`);
  }
  const model = key.replace(/\.(txt|json)$/, '');
  return bucket === resultsBucket && isInputKey(model) ? model : key;
}

/** The same, as a folder with its trailing slash. It is empty for the whole bucket. */
export function folderOfTyped(typed: string, deployment: Deployment): string {
  return keyOfTyped(typed, deployment).replace(/[^/]$/s, '$&/');
}

export function nameOfTyped(typed: string, deployment: Deployment): string {
  return nameOfKey(folderOfTyped(typed, deployment).slice(0, -1), deployment);
}

/** The shortest name that `keyOfTyped` takes for this folder or key. It is what `submit --batch` calls a batch. */
export function nameOfKey(key: string, { inputPrefix }: Deployment): string {
  const name = key.slice(inputPrefix.length);
  return name.startsWith(inputPrefix) ? key : name;
}
