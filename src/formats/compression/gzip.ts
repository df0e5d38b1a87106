import { createRequire } from 'node:module';
import { InputError } from '../../model/input-error.js';

/** Deflate packs no better than this, so a larger declared size comes from damage. */
const MAX_RATIO = 1032;
const MIN_CHUNK_BYTES = 2 ** 16;

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Returns nothing if the data is longer than `limit`. */
export function gunzip(bytes: Buffer, limit: number): Buffer | undefined {
  // Loaded on first use, to keep it out of the start-up time of `simplex`.
  const { gunzipSync } = createRequire(process.execPath)('node:zlib') as typeof import('node:zlib');
  // The last four bytes give the unpacked size. With one chunk that holds it all, nothing has to be copied.
  const declared = bytes.length < 4 ? 0 : bytes.readUInt32LE(bytes.length - 4);
  const chunkSize = Math.max(MIN_CHUNK_BYTES, Math.min(declared, limit, MAX_RATIO * bytes.length) + 1);
  try {
    return gunzipSync(bytes, { chunkSize, maxOutputLength: limit });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw asGzipError(error);
  }
}

/** An InputError, if zlib's error is the file's fault. */
export function asGzipError(error: unknown): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (!code?.startsWith('Z_') || code === 'Z_MEM_ERROR') return error;
  return new InputError('damaged-gzip', `The gzip file is damaged or cut short (${message}). Compress it again.`);
}
