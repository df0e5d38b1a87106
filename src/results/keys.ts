import { shortDigest } from './digest.js';

export const MAX_KEY_BYTES = 1024;
const MAX_STEM_BYTES = MAX_KEY_BYTES - '.json'.length;

export interface ReportKeys {
  readonly text: string;
  readonly json: string;
}

export function isLegalKey(key: string): boolean {
  return Buffer.byteLength(key) <= MAX_KEY_BYTES;
}

/** For a key that a user wrote in JSON, which may hold half a surrogate pair. */
export function isWellFormedKey(key: string): boolean {
  return isLegalKey(key) && !/\p{Surrogate}/u.test(key);
}

/** The folder that holds the key, with its trailing slash. */
export function folderOfKey(key: string): string {
  return key.slice(0, key.lastIndexOf('/') + 1);
}

/** Each folder that holds the key, with its trailing slash, the outermost first. */
export function foldersAbove(key: string): string[] {
  return Array.from(key.matchAll(/\//g), ({ index }) => key.slice(0, index + 1));
}

/** Where the reports of an input are in the results bucket. */
export function reportKeys(inputKey: string): ReportKeys {
  const stem = Buffer.byteLength(inputKey) > MAX_STEM_BYTES ? shorten(inputKey) : inputKey;
  return { text: `${stem}.txt`, json: `${stem}.json` };
}

/**
 * Shortens a key that leaves no room for the reports' suffixes. It keeps the beginning, so that the reports are listed
 * where the input would be, and adds `~` and a digest of the whole key. No model's key ends in that way, so these
 * reports never overwrite those of another input.
 */
function shorten(key: string): string {
  const suffix = `~${shortDigest(key)}`;
  // encodeInto stops before a character that does not fit whole.
  const { read } = new TextEncoder().encodeInto(key, new Uint8Array(MAX_STEM_BYTES - suffix.length));
  return key.slice(0, read) + suffix;
}

/** S3 events carry keys form-encoded. Throws a URIError for text that S3 would not send. */
export function decodeEventKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll('+', ' '));
}
