// Tells a job that crashes its function from one that only met a fault, or shared an invocation with a crash.
//
// SQS redelivers all of these alike, and a crash leaves no chance to write anything down. So a redelivered job writes a
// marker before it begins, and removes it when it ends in any other way. A marker that is still there means a crash. If
// S3 is down, the marker cannot be written and the job does not begin, so an outage is not taken for a crash. First
// deliveries, which are nearly all, write no marker: a job's first crash goes uncounted.
import { ATTEMPTS_PREFIX } from '../../contract/settings.js';
import { shortDigest } from '../../results/digest.js';
import type { Dependencies } from './dependencies.js';
import type { Delivery } from './queue-handler.js';

interface WatchedJob {
  readonly key: string;
  /** How many crashes in a row, counting the first, end the tries in this lane. At least 2. */
  readonly maxCrashes: number;
  attempt(): Promise<unknown>;
  /** Runs in place of `attempt` once the job has crashed that often. */
  afterCrashes(): Promise<unknown>;
}

export async function watchForCrashes(
  { checkpoints, logger }: Dependencies,
  { messageId, count }: Delivery,
  { key, maxCrashes, attempt, afterCrashes }: WatchedJob,
): Promise<void> {
  if (count === 1) return void (await attempt());

  const markerKey = ATTEMPTS_PREFIX + shortDigest(JSON.stringify([messageId, key]));
  const marker = await checkpoints.get(markerKey);
  const crashes = marker ? Number(new TextDecoder().decode(marker.bytes)) : 1;
  // The marker is left to expire, so that the job is not tried again if `afterCrashes` meets a fault.
  if (crashes >= maxCrashes) return void (await afterCrashes());

  try {
    await checkpoints.replace(markerKey, marker?.etag, {
      // The checkpoint bucket expires only objects of two bytes or more.
      body: `${crashes + 1}\n`,
      contentType: 'text/plain',
      metadata: {},
    });
    await attempt();
  } finally {
    await checkpoints
      .remove(markerKey)
      .catch((error: unknown) => logger.warn('This try may be counted as a crash', { messageId, key, error }));
  }
}
