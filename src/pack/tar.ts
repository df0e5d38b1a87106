import { pipeline, Readable, type Writable } from 'node:stream';
import { createGunzip, gzipSync } from 'node:zlib';
import tar from 'tar-stream';
import type { PackBudget } from './limits.js';
import { type BlockReader, damagedArchive, type Entry, LINK_ERROR } from './source.js';

/** A header is one record, and an archive ends with records of zeros. */
const RECORD_BYTES = 512;
const UNPACKED_CHUNK_BYTES = 2 ** 18;
/** The oldest tar format has no signature to know it by. */
const EXTRACT_OPTIONS = { allowUnknownFormat: true } as Parameters<typeof tar.extract>[0];

export async function* tarEntries(bytes: BlockReader, isGzipped: boolean, budget: PackBudget): AsyncGenerator<Entry> {
  let received = 0;
  let counted = 0;
  let endOfEntries = 0;

  function countUpTo(position: number): void {
    if (position > counted) budget.spend('unpackedBytes', position - counted);
    counted = Math.max(counted, position);
  }

  async function* counting(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      received += chunk.length;
      countUpTo(received);
      yield chunk;
    }
  }

  const stored = Readable.from(bytes.all(), { highWaterMark: 1 });
  // An error in either pipeline destroys its last stream, and so reaches the loop below.
  const plain = isGzipped ? pipeline(stored, createGunzip({ chunkSize: UNPACKED_CHUNK_BYTES }), () => {}) : stored;
  const extract = tar.extract(EXTRACT_OPTIONS);
  pipeline(Readable.from(counting(plain), { highWaterMark: 1 }), extract as unknown as Writable, () => {});

  async function contentsOf(entry: AsyncIterable<unknown>): Promise<Buffer> {
    const chunks: Buffer[] = [];
    try {
      for await (const chunk of entry) chunks.push(chunk as Buffer);
    } catch (error) {
      throw bytes.explain(error);
    }
    return Buffer.concat(chunks);
  }

  try {
    for await (const entry of extract) {
      const { type, size } = entry.header;
      budget.spend('entries', 1);
      endOfEntries = entry.offset + RECORD_BYTES + (type === 'directory' ? 0 : size);
      // The declared size counts at once, so that an oversized archive is refused without unpacking it.
      countUpTo(endOfEntries);
      if (type !== 'directory') {
        const error = type === 'file' || type === 'contiguous-file' ? undefined : errorOfType(type);
        yield { path: entry.header.name, size, error, read: () => contentsOf(entry) };
      }
      entry.resume();
    }
    // Without this check, an archive that was cut between two members would seem whole.
    if (received < endOfEntries + RECORD_BYTES) throw damagedArchive('its end marker is missing');
  } catch (error) {
    throw bytes.explain(error);
  } finally {
    stored.destroy();
  }
}

function errorOfType(type: string | null): Entry['error'] {
  if (type === 'link' || type === 'symlink') return LINK_ERROR;
  return { code: 'not-a-file', message: 'The archive holds a device, a pipe or a sparse file here, not a plain file.' };
}

/** Makes a .tgz file whose bytes depend on nothing but the names and contents of these files. */
export async function writeTgz(
  files: Iterable<{ readonly name: string; readonly bytes: Uint8Array }>,
): Promise<Buffer> {
  const pack = tar.pack();
  for (const { name, bytes } of files) pack.entry({ name, mtime: new Date(0) }, bytes);
  pack.finalize();
  const chunks: Buffer[] = [];
  for await (const chunk of pack) chunks.push(chunk as Buffer);
  return gzipSync(Buffer.concat(chunks), { level: 1 });
}
