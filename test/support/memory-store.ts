import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';

/** A bucket with S3's ETags and conditional writes. Its clock stands still, so uploads can look exactly alike. */
export function memoryStore() {
  const objects = new Map();
  const put = (key, body, metadata = {}) => {
    const etag = createHash('md5').update(body).digest('hex');
    objects.set(key, {
      bytes: Buffer.from(body),
      size: Buffer.byteLength(body),
      etag,
      metadata,
      lastModified: '2026-01-01T00:00:00.000Z',
    });
    return etag;
  };
  return {
    objects,
    put,
    text: (key) => objects.get(key)?.bytes.toString(),
    head: async (key) => objects.get(key),
    get: async (key) => objects.get(key),
    async getUpTo(key, maxBytes) {
      const { bytes, ...head } = objects.get(key) ?? {};
      return head.size > maxBytes ? head : objects.get(key);
    },
    async getRange(key, start, end) {
      const object = objects.get(key);
      return object && { ...object, bytes: object.bytes.subarray(start, end) };
    },
    async *list(prefix, after = '') {
      const found = [...objects].filter(([key]) => key.startsWith(prefix) && key > after);
      for (const [key, { etag, lastModified }] of found.sort(([a], [b]) => (a < b ? -1 : 1))) {
        yield { key, etag, storedAt: Date.parse(lastModified) };
      }
    },
    async remove(key, etag) {
      if (etag === undefined || objects.get(key)?.etag === etag) objects.delete(key);
    },
    async replace(key, etag, { body: given, metadata }) {
      const body = typeof given === 'string' || given instanceof Uint8Array ? given : await buffer(given);
      if (objects.get(key)?.etag !== etag) return false;
      put(key, body, metadata);
      return true;
    },
  };
}

/** An error as the SDK throws it. */
export function s3Error(httpStatusCode, name, message = name) {
  return Object.assign(new Error(message), { name, $metadata: { httpStatusCode } });
}
