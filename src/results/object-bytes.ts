import type { ObjectStore } from '../aws/object-store.js';
import type { ByteSource } from '../formats/byte-source.js';
import type { Upload } from './upload.js';

export class ReplacedWhileRead extends Error {
  constructor(key: string) {
    super(`${key} was replaced or deleted while it was read`);
  }
}

/** A read fails once the key holds other bytes, so that two uploads are never read as one. */
export function bytesOf(store: ObjectStore, key: string, object: Pick<Upload, 'size' | 'etag' | 'bytes'>): ByteSource {
  return {
    size: object.size,
    async read(start, end) {
      if (object.bytes) return object.bytes.subarray(start, end);
      const range = await store.getRange(key, start, end);
      if (range?.etag !== object.etag) throw new ReplacedWhileRead(key);
      return range.bytes;
    },
  };
}
