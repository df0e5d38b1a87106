/** Blocking I/O on the standard descriptors: process.stdin and process.stdout would load Node's streams at start-up. */
import { fstatSync, readFileSync, readSync, writeSync } from 'node:fs';
import { InputError } from '../model/input-error.js';

const STANDARD_INPUT = 0;
export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

const CHUNK_BYTES = 1 << 20;
const RETRY_MILLISECONDS = 2;

/** Runs one read or write, and returns its byte count: 0 once the other end has gone. */
function transfer(operation: () => number): number {
  for (;;) {
    try {
      return operation();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows reports a closed pipe as EOF.
      if (code === 'EPIPE' || code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      // Another process has made the pipe non-blocking, and it is not ready.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

export function readStandardInput(): Buffer {
  const input = fstatSync(STANDARD_INPUT);
  if (input.isFile()) return readFileSync(STANDARD_INPUT);
  if (input.isDirectory()) throw new InputError('not-a-file', 'Standard input is a folder, expected an .sx file.');
  const chunks: Buffer[] = [];
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (;;) {
    const count = transfer(() => readSync(STANDARD_INPUT, buffer));
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
  }
}

/** Stops quietly when the reader has gone, as `head` does. */
export function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    const count = transfer(() => writeSync(descriptor, bytes, written));
    if (count === 0) return;
    written += count;
  }
}
