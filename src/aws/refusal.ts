// Tells S3's refusals, which last until someone changes a policy or the object, from faults that pass by themselves.
import { httpStatusOf } from './clients.js';

/** These come with the status of a refusal, but concern the caller's clock, credentials or rate. */
const PASSING = /Token|Expired|Timeout|TimeTooSkewed|InvalidAccessKeyId|Signature|Throttl|Internal|Unavailable/;

/** For example access denied, an archived object, or a KMS key that is disabled. */
export function isRefusal(error: unknown): error is Error {
  const status = httpStatusOf(error);
  return (status === 400 || status === 403) && !PASSING.test((error as Error).name);
}

/** Gives `instead` if S3 refuses the request. */
export function orIfRefused<T, Instead>(request: Promise<T>, instead: Instead): Promise<T | Instead> {
  return request.catch((error: unknown) => (isRefusal(error) ? instead : Promise.reject(error)));
}
