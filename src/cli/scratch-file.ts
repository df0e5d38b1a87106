// Keeps more text than fits into memory, in one temporary file.
import { randomUUID } from 'node:crypto';
import { openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from './errors.js';
import { printNote } from './output.js';

const HELD_BYTES = 4 * 2 ** 20;

/** A command may have several such files, which all meet the same fault. */
let hasWarned = false;

/** Where some text lies, in bytes. */
export type Range = readonly [start: number, end: number];

export class ScratchFile {
  private file?: number;
  /** The bytes in the file. Those that follow are held in memory, so a small run never makes the file. */
  private written = 0;
  private held = Buffer.alloc(0);
  private heldBytes = 0;

  constructor(private mostHeld = HELD_BYTES) {}

  append(text: Uint8Array): Range {
    const [start, length] = [this.written + this.heldBytes, text.length];
    if (this.heldBytes > 0 && this.heldBytes + length > this.mostHeld) this.writeHeld();
    const needed = this.heldBytes + length;
    if (needed > this.held.length) this.held = Buffer.concat([this.held], Math.max(needed, 2 * this.held.length));
    this.held.set(text, this.heldBytes);
    this.heldBytes += length;
    return [start, start + length];
  }

  /** The range lies within one that `append` gave. The bytes are valid until the next call of that. */
  read([start, end]: Range): Buffer {
    const { file, written } = this;
    if (file === undefined || start >= written) return this.held.subarray(start - written, end - written);
    const bytes = Buffer.allocUnsafe(end - start);
    if (readSync(file, bytes, 0, bytes.length, start) < bytes.length) throw new Error('A temporary file was cut short');
    return bytes;
  }

  /** If that fails, this text and all later text stay in memory. What was written earlier can still be read. */
  private writeHeld(): void {
    const { held, heldBytes, written } = this;
    try {
      this.file ??= openNamelessFile();
      for (let done = 0; done < heldBytes; ) done += writeSync(this.file, held, done, heldBytes - done, written + done);
      [this.written, this.heldBytes] = [written + heldBytes, 0];
    } catch (error) {
      this.mostHeld = Infinity;
      if (!hasWarned)
        printNote(`warning: Cannot write to ${tmpdir()}, so the summary is kept in memory: ${messageOf(error)}`);
      hasWarned = true;
    }
  }
}

/** The file is deleted at once, so it lasts only until the process ends, however that happens. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `simplex-batch-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
