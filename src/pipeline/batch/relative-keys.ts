// A manifest's keys are whole keys, but people often write them relative to the manifest's folder. Such a key cannot be
// corrected or refused, since it may name a file that is still to come. Only an upload id shows that the file in the
// folder was meant. Without one the batch waits, and its message names the likely cause.
import { posix } from 'node:path';
import { isLegalKey } from '../../results/keys.js';

/** The key that `key` would stand for as a path from `folder`, if that is another one. */
export function keyInFolder(key: string, folder: string): string | undefined {
  const whole = posix.join(folder, key);
  return whole !== key && isLegalKey(whole) ? whole : undefined;
}

export function relativeKeyMessage(whole: string): string {
  return `never uploaded, but "${whole}" was: a manifest's keys are whole keys, not relative to its folder`;
}
