import { httpStatusOf } from '../aws/clients.js';
import { messageOf } from '../files/errors.js';

const BAD_CREDENTIALS = /^(ExpiredToken|InvalidAccessKeyId|InvalidClientTokenId|InvalidToken|SignatureDoesNotMatch)/;
const WRONG_REGION = /^(PermanentRedirect|AuthorizationHeaderMalformed|IllegalLocationConstraintException)$/;
const NO_CONNECTION = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'ENETUNREACH', 'EHOSTUNREACH']);

/**
 * Returns advice for an error that every further request would meet too, such as expired credentials. Callers stop at
 * such an error. For any other error it returns undefined.
 */
export function adviceFor(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { name, message, code = '' } = error as NodeJS.ErrnoException;
  if (name === 'CredentialsProviderError') {
    return `No AWS credentials were found (${message}): sign in, pass --profile, or set AWS_PROFILE.`;
  }
  if (message === 'Region is missing') {
    return 'No AWS region is set: pass --region, or set AWS_REGION.';
  }
  if (BAD_CREDENTIALS.test(name)) return `AWS refused your credentials (${name}): sign in again, or pass --profile.`;
  if (name === 'NoSuchBucket') return 'A bucket does not exist: check --stack, or the two bucket options.';
  if (name === 'QueueDoesNotExist') return 'The job queue does not exist: check --queue-url and --region.';
  if (message.startsWith('Region not accepted')) return 'That is no AWS region: pass one such as --region us-east-1.';
  // A response to HEAD has no body and so no error name, which leaves only its status code to go by.
  if (WRONG_REGION.test(name) || httpStatusOf(error) === 301) {
    const { $response } = error as { $response?: { headers?: Record<string, string> } };
    const region = $response?.headers?.['x-amz-bucket-region'];
    return `The buckets are in another region: pass ${region ? `--region ${region}` : 'theirs as --region'}.`;
  }
  if (httpStatusOf(error) === 403) return `AWS denied the request; check your permissions: ${message}`;
  if (NO_CONNECTION.has(code)) return `Cannot connect (${messageOf(error)}): check the endpoint and the region.`;
  return undefined;
}

/** Whether the error is of one request or its connection, so that a later request may succeed. */
export function isPassingFault(error: unknown): boolean {
  return error instanceof Error && ('$metadata' in error || 'code' in error) && !adviceFor(error);
}
