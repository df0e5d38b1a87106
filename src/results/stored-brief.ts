// A brief is the few figures of a report that a summary's row or an event needs. It is stored in the report's S3
// metadata, so that a HEAD request is enough to get them.

import type { ObjectHead } from '../aws/object-store.js';
import { METADATA } from '../contract/settings.js';
import type { Brief } from '../report/brief.js';
import { sha256Hex } from './digest.js';
import { decodeJson, encodeJson } from './json.js';

const VERSION = '1.';
/**
 * This is 1,600 characters in base64. S3 allows 2,048 for all metadata, and a report's other entries take under 440.
 */
const MAX_JSON_BYTES = 1200;
const MAX_UPLOAD_ID_BYTES = 256;

const jsonBytes = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));

/** A stored brief holds a long upload id as its digest. Convert an id with this before comparing it with a brief's. */
export function shortUploadId(uploadId: string): string {
  if (jsonBytes(uploadId) <= MAX_UPLOAD_ID_BYTES) return uploadId;
  return `sha256:${sha256Hex(uploadId)}`;
}

/** No row of a summary shows the digest or the upload id, which would be a third of what a batch stores for it. */
export function briefForRow(brief: Brief): Brief {
  return { ...brief, sha256: null, uploadId: undefined };
}

/** Shortens the upload id and the message, where necessary, so that the brief fits into the metadata. */
export function fitBrief(brief: Brief): Brief {
  const fitted = { ...brief, uploadId: brief.uploadId && shortUploadId(brief.uploadId) };
  if (jsonBytes(fitted) <= MAX_JSON_BYTES) return fitted;
  let room = MAX_JSON_BYTES - jsonBytes({ ...fitted, message: '…' });
  let message = '';
  for (const character of brief.message ?? '') {
    room -= jsonBytes(character) - '""'.length;
    if (room < 0) break;
    message += character;
  }
  return { ...fitted, message: `${message}…` };
}

export function encodeBrief(brief: Brief): string {
  return VERSION + encodeJson(fitBrief(brief));
}

/** Returns `undefined` if there is no report, or if its metadata is damaged. */
export function briefOfHead(head: Pick<ObjectHead, 'metadata'> | undefined): Brief | undefined {
  const encoded = head?.metadata[METADATA.brief];
  if (!encoded?.startsWith(VERSION)) return undefined;
  const brief = decodeJson(encoded.slice(VERSION.length)) as Brief | null | undefined;
  return brief && brief.status === head?.metadata[METADATA.status] ? brief : undefined;
}
