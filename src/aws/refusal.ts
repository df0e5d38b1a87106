// Tells S3's refusals, which last until someone changes a policy or the object, from faults that pass by themselves.
import { httpStatusOf } from './clients.js';
import type { ObjectHead, ObjectStore } from './object-store.js';

/** These come with the status of a refusal, but concern the caller's clock, credentials or rate. */
const PASSING = /Token|Expired|Timeout|TimeTooSkewed|InvalidAccessKeyId|Signature|Throttl|Internal|Unavailable/;

/** For example access denied, an archived object, or a KMS key that is disabled. */
export function isRefusal(error: unknown): error is Error {
  const status = httpStatusOf(error);
  return (status === 400 || status === 403) && !PASSING.test((error as Error).name);
}

/** Like `head`, but returns S3's refusal instead of throwing it. */
export function headOrRefusal(store: Pick<ObjectStore, 'head'>, key: string): Promise<ObjectHead | Error | undefined> {
  return store.head(key).catch((error: unknown) => (isRefusal(error) ? error : Promise.reject(error)));
}

/** Takes an object that S3 refuses to describe for one that is absent. */
export async function headUnlessRefused(
  store: Pick<ObjectStore, 'head'>,
  key: string,
): Promise<ObjectHead | undefined> {
  const head = await headOrRefusal(store, key);
  return head instanceof Error ? undefined : head;
}
