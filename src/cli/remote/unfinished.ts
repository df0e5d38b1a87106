// Remembers the name that a submission made up, so that the same command, typed again, goes on with that batch.

import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import * as z from 'zod/mini';
import { BATCH_NAME, newBatchName } from '../../client/names.js';
import { shortDigest } from '../../results/digest.js';
import { messageOf } from '../errors.js';
import { printNote } from '../output.js';
import { replaceFile } from '../report-files.js';

const recordSchema = z.object({
  schemaVersion: z.literal(1),
  batch: z.string().check(z.regex(BATCH_NAME)),
  pid: z.int().check(z.positive()),
});

interface Submission {
  readonly batch: string;
  /** Forgets the name. Call it when nothing is left to resume. */
  finish(): void;
}

/** Two commands count as the same submission if their `identity` has the same JSON. */
export function resumeOrBegin(identity: unknown): Submission {
  const digest = shortDigest(JSON.stringify(identity));
  const file = join(stateFolder(), 'simplex-batch', `${digest}.json`);
  const earlier = readRecord(file);
  // Two running commands in one batch would replace each other's uploads.
  if (earlier && isRunning(earlier.pid)) return { batch: newBatchName(), finish() {} };
  const batch = earlier?.batch ?? newBatchName();
  if (earlier) printNote(`Resuming the unfinished batch ${batch}. For a new one, pass --batch with a new name.`);
  try {
    mkdirSync(dirname(file), { recursive: true });
    replaceFile(file, JSON.stringify({ schemaVersion: 1, batch, pid: process.pid }));
  } catch (error) {
    printNote(`warning: To resume this batch, pass --batch ${batch}; its name was not saved: ${messageOf(error)}`);
    return { batch, finish() {} };
  }
  return { batch, finish: () => rmSync(file, { force: true }) };
}

function stateFolder(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  return XDG_STATE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), '.local', 'state');
}

function readRecord(file: string): z.infer<typeof recordSchema> | undefined {
  try {
    return recordSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only tests whether the process exists. In a container every run may get the same id, so a record with
    // our own id comes from an earlier run.
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}
