import { isUtf8 } from 'node:buffer';
import { constants, crc32, inflateRawSync } from 'node:zlib';
import yauzl, { type Entry as ZipEntry, type ZipFile } from 'yauzl';
import { unpacked } from '../formats/compression/unpack.js';
import { InputError } from '../model/input-error.js';
import type { PackBudget } from './limits.js';
import type { MemberError } from './pack.js';
import { type BlockReader, damagedArchive, type Entry, LINK_ERROR } from './source.js';

const UTF8_FLAG = 0x800;
/** The upper half of an entry's external attributes is its Unix mode. */
const MODE = { typeBits: 0o170000, link: 0o120000 };

/** By the number of the compression method: stored, deflate and bzip2. None returns more than `size` + 1 bytes. */
const METHODS: Readonly<Record<number, (data: Buffer, size: number) => Buffer>> = {
  0: (data) => data,
  8: (data, size) =>
    inflateRawSync(data, { maxOutputLength: size + 1, chunkSize: Math.max(constants.Z_MIN_CHUNK, size + 1) }),
  12: unpacked,
};

/** Reads the whole directory first, so that an encrypted or oversized archive is refused before anything is unpacked. */
export async function* zipEntries(bytes: BlockReader, budget: PackBudget): AsyncGenerator<Entry> {
  try {
    const directory = await openZip(bytes);
    budget.spend('entries', directory.entryCount);
    for await (const entry of directory.eachEntry()) {
      if (entry.isEncrypted()) throw encryptedArchive();
      budget.spend('unpackedBytes', entry.uncompressedSize);
    }
    const zip = await openZip(bytes);
    for await (const entry of zip.eachEntry()) {
      const path = pathOf(entry);
      if (path.endsWith('/')) continue;
      const read = () => contentsOf(bytes, zip, entry, path);
      yield { path, size: entry.uncompressedSize, error: errorOf(entry), read };
    }
  } catch (error) {
    throw /^strong encryption/.test((error as Error).message) ? encryptedArchive() : bytes.explain(error);
  }
}

function openZip(bytes: BlockReader): Promise<ZipFile> {
  class Reader extends yauzl.RandomAccessReader {
    override read(into: Buffer, offset: number, length: number, start: number, done: (error: Error | null) => void) {
      bytes.read(start, start + length).then((found) => {
        found.copy(into, offset);
        // yauzl parses the bytes within this call, and nothing else would catch what it throws on damaged ones.
        try {
          done(null);
        } catch (error) {
          done(error as Error);
        }
      }, done);
    }
  }
  // With `decodeStrings`, one name such as "../a.lp" would end the reading.
  return yauzl.fromRandomAccessReaderPromise(new Reader(), bytes.size, { decodeStrings: false, autoClose: false });
}

/** macOS and Linux write UTF-8 without the flag that says so. Any other name without it is in code page 437. */
function pathOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: ZipEntry): string {
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_FLAG : 0);
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
}

function errorOf({ externalFileAttributes, compressionMethod }: ZipEntry): MemberError | undefined {
  if (((externalFileAttributes >>> 16) & MODE.typeBits) === MODE.link) return LINK_ERROR;
  if (compressionMethod in METHODS) return undefined;
  return {
    code: 'unknown-compression',
    message:
      `The zip file compresses this member by method ${compressionMethod}, and only deflate and bzip2 are read. ` +
      'Make it again with deflate, which is the usual method.',
  };
}

/** yauzl's own streams check no CRC, and setting one up costs more than unpacking a small model. */
async function contentsOf(bytes: BlockReader, zip: ZipFile, entry: ZipEntry, path: string): Promise<Buffer> {
  let data: Buffer;
  try {
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    data = await bytes.read(fileDataStart, fileDataStart + entry.compressedSize);
  } catch (error) {
    throw bytes.explain(error);
  }
  let contents: Buffer;
  try {
    contents = data.length === 0 ? data : METHODS[entry.compressionMethod](data, entry.uncompressedSize);
  } catch {
    throw damagedArchive(`${path} cannot be unpacked`);
  }
  if (contents.length === entry.uncompressedSize && crc32(contents) === entry.crc32) return contents;
  throw damagedArchive(`${path} does not have the size and CRC that the archive records`);
}

function encryptedArchive(): InputError {
  return new InputError('encrypted-archive', 'The archive is encrypted. Make it again without a password.');
}
