/** A file of this machine as a pack's bytes. */
import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from 'node:fs';
import type { ByteSource } from '../formats/byte-source.js';

/** It changes whenever the file is saved. */
export function versionOf({ size, mtimeMs, ino }: Stats): string {
  return `${size} ${mtimeMs} ${ino}`;
}

/**
 * All reads are of the version that the file has now. After the file is saved again they fail, so that two versions are
 * never mixed. No file is left open between them.
 */
export function fileSource(path: string): ByteSource {
  const stats = statSync(path);
  async function read(start: number, end: number): Promise<Uint8Array> {
    const file = openSync(path, 'r');
    try {
      const bytes = Buffer.allocUnsafe(end - start);
      const length = readSync(file, bytes, 0, bytes.length, start);
      if (length === bytes.length && versionOf(fstatSync(file)) === versionOf(stats)) return bytes;
      throw new Error('It was saved again while it was read. Run the command again.');
    } finally {
      closeSync(file);
    }
  }
  return { size: stats.size, read };
}
