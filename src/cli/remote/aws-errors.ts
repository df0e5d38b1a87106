import { httpStatusOf } from '../../pipeline/clients.js';
import { messageOf } from '../errors.js';

const BAD_CREDENTIALS = /^(ExpiredToken|InvalidAccessKeyId|InvalidClientTokenId|InvalidToken|SignatureDoesNotMatch)/;
const NO_CONNECTION = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'ENETUNREACH', 'EHOSTUNREACH']);

/** What to do about a fault that every further request would meet too. Undefined for any other fault. */
export function adviceFor(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { name, message, code = '' } = error as NodeJS.ErrnoException;
  if (name === 'CredentialsProviderError') {
    return `No AWS credentials were found (${message}): sign in, pass --profile, or use --local, which needs none.`;
  }
  if (message === 'Region is missing') {
    return 'No AWS region is set: pass --region, set AWS_REGION, or use --local, which needs none.';
  }
  if (BAD_CREDENTIALS.test(name)) return `AWS refused your credentials (${name}): sign in again, or pass --profile.`;
  if (name === 'NoSuchBucket') return 'A bucket does not exist: check --stack, or the two bucket options.';
  if (name === 'PermanentRedirect') return 'The buckets are in another region: pass theirs as --region.';
  if (httpStatusOf(error) === 403) return `AWS denied the request; check your permissions: ${message}`;
  if (NO_CONNECTION.has(code)) return `Cannot connect (${messageOf(error)}): check the endpoint and the region.`;
  return undefined;
}
