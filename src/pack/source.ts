/** What the readers of zip and tar files have in common. */
import type { ByteSource } from '../formats/byte-source.js';
import { InputError } from '../model/input-error.js';
import type { MemberError } from './pack.js';

/** A file or link of an archive. */
export interface Entry {
  /** As the archive gives it. */
  readonly path: string;
  /** After unpacking. */
  readonly size: number;
  /** Why its contents cannot be had, although the archive is sound. */
  readonly error?: MemberError;
  /** Call it at most once, and before asking for the next entry. */
  read(): Promise<Buffer>;
}

/** Large enough that the wait for each of S3's answers matters little. */
const BLOCK_BYTES = 2 * 2 ** 20;
/** A zip file is read at two places at once, its directory and its data, and each read may span two blocks. */
const KEPT_BLOCKS = 4;

export const LINK_ERROR: MemberError = {
  code: 'link-in-archive',
  message:
    'The archive holds a link here, not the file. Make it again with "tar --dereference --hard-dereference", or ' +
    'with zip and without -y.',
};

export function sourceOfBytes(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: async (start, end) => bytes.subarray(start, end) };
}

export function damagedArchive(cause: string): InputError {
  return new InputError('damaged-archive', `The archive is damaged or cut short (${cause}). Make or copy it again.`);
}

/** Serves many small reads from a few large ones, and tells the source's failures from the archive's faults. */
export class BlockReader {
  readonly size: number;
  private readonly blocks = new Map<number, Buffer>();
  private failure?: { readonly error: unknown };

  constructor(private readonly source: ByteSource) {
    this.size = source.size;
  }

  async read(start: number, end: number): Promise<Buffer> {
    if (end > this.size) throw damagedArchive('it ends too early');
    if (end - start > BLOCK_BYTES) return this.fetch(start, end);
    const pieces: Buffer[] = [];
    for (let at = start - (start % BLOCK_BYTES); at < end; at += BLOCK_BYTES) {
      pieces.push((await this.block(at)).subarray(Math.max(0, start - at), end - at));
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  async *all(): AsyncGenerator<Buffer> {
    for (let at = 0; at < this.size; at += BLOCK_BYTES) yield await this.block(at);
  }

  /**
   * What to throw for an error from a library that read these bytes. The archive is at fault unless the source failed,
   * in which case another attempt may succeed.
   */
  explain(error: unknown): unknown {
    if (this.failure) return this.failure.error;
    if (error instanceof InputError) return error;
    // The libraries' first sentence names the fault. What follows it is guesswork.
    return damagedArchive((error as Error).message.replace(/\.( .*)?$/s, ''));
  }

  private async block(start: number): Promise<Buffer> {
    const block = this.blocks.get(start) ?? (await this.fetch(start, Math.min(this.size, start + BLOCK_BYTES)));
    // A Map keeps the order of insertion, so its first key is that of the block which was used longest ago.
    this.blocks.delete(start);
    this.blocks.set(start, block);
    if (this.blocks.size > KEPT_BLOCKS) this.blocks.delete(this.blocks.keys().next().value as number);
    return block;
  }

  private async fetch(start: number, end: number): Promise<Buffer> {
    try {
      const bytes = await this.source.read(start, end);
      if (bytes.length !== end - start) throw new Error('The archive changed while it was read');
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}
