import { UsageError } from '../cli/errors.js';
import { isInputKey } from '../pack/names.js';
import type { Deployment } from './deployment.js';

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

/** The shortest name that `keyOfTyped` takes for this folder or key. It is what `submit --batch` calls a batch. */
export function nameOfKey(key: string, { inputPrefix }: Deployment): string {
  const name = key.slice(inputPrefix.length);
  return name.startsWith(inputPrefix) ? key : name;
}
