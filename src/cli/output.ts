// What the commands print. Standard output has a line a file and nothing else, so all other messages go to standard error.
import { printable } from '../report/layout.js';
import { EXIT, messageOf } from './errors.js';
import { clearProgressLine } from './progress.js';

const STATUS_WIDTH = 'invalid-input'.length;

/** Lines that are printed together, as those of a pack are, go out in one write. */
let unwritten = '';
let lastWrite: Promise<unknown> = Promise.resolve();

export function printLine(status: string, name: string, ...details: (string | undefined)[]): void {
  const firstLines = details.flatMap((detail) => (detail ? detail.split('\n', 1) : []));
  printText(`${printable([status.padEnd(STATUS_WIDTH), name, ...firstLines].join('  '))}\n`);
}

export function printJson(fields: object): void {
  printText(`${printable(JSON.stringify({ schemaVersion: 1, ...fields }))}\n`);
}

export function printText(text: string): void {
  if (unwritten === '') queueMicrotask(flush);
  unwritten += text;
}

export function printNote(text: string): void {
  flush();
  clearProgressLine();
  process.stderr.write(`${printable(text)}\n`);
}

/**
 * Resolves once all that was printed has left the process, or its reader has gone. Node keeps in memory whatever a pipe
 * cannot take yet, so a loop that prints many lines must wait for this.
 */
export async function outputWritten(): Promise<void> {
  flush();
  await lastWrite;
}

/**
 * Lets the command finish its work, and save it, even if it cannot print. A reader may leave early, as `head` does. Any
 * other fault, such as a full disk, is told once and shows in the exit code.
 */
export function outliveOutputFaults(): void {
  let hasFailed = false;
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'EPIPE' || hasFailed) return;
      hasFailed = true;
      process.stderr.write(`error: Some of the output could not be printed: ${messageOf(error)}\n`);
    });
  }
  process.on('exit', () => {
    if (hasFailed) process.exitCode ||= EXIT.incomplete;
  });
}

function flush(): void {
  if (unwritten === '') return;
  if (process.stdout.isTTY) clearProgressLine();
  lastWrite = new Promise((resolve) => process.stdout.write(unwritten, resolve));
  unwritten = '';
}
