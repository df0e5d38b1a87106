// What the row of a manifest's input says when that has no report, in the bucket's summary and in the client's.
import { posix } from 'node:path';
import { isLegalKey } from './keys.js';
import type { PendingReason } from './look-up.js';

export const MISSING = {
  notModel: "not a model's name: the pipeline solves .sx, .mps and .lp files, archives of them, and scenario tables",
  outside: "outside the pipeline's prefix: a manifest's keys are whole keys, which begin with that prefix",
  absent: 'never uploaded, or deleted since',
  deletedUnread: 'uploaded, but deleted before the pipeline read it',
  packDeleted: 'its pack was deleted before it was solved',
  replaced: 'replaced: the key holds another upload than the manifest names',
  stale:
    'not uploaded again since this batch\'s last summary: to count the earlier upload, give the manifest "reuse": true',
  refused: 'S3 refuses to let the pipeline read it',
  unreported: 'no report yet',
  cancelled: 'cancelled before it was solved',
} as const;

export const WHY_MISSING: Readonly<Record<PendingReason, string>> = {
  unreported: MISSING.unreported,
  cancelled: MISSING.cancelled,
  absent: MISSING.absent,
  'deleted-unread': MISSING.deletedUnread,
  'other-upload': MISSING.replaced,
  refused: MISSING.refused,
};

/**
 * Says so if `key`, as a path from `folder`, stands for another key, which `isMeant` finds uploaded in its place.
 *
 * A manifest's keys are whole keys, but people often write them relative to the manifest's folder. Such a key cannot be
 * corrected or refused, since it may name a file that is still to come. Only an upload id shows that the file in the
 * folder was meant. Without one the batch waits, and its message names the likely cause.
 */
export async function relativeKeyFault(
  key: string,
  folder: string,
  isMeant: (whole: string) => Promise<boolean | undefined>,
): Promise<string | undefined> {
  const whole = posix.join(folder, key);
  if (whole === key || !isLegalKey(whole) || !(await isMeant(whole))) return undefined;
  return `never uploaded, but "${whole}" was: a manifest's keys are whole keys, not relative to its folder`;
}
