// The outcomes of a run that has not finished, so that the same command can go on from them.
//
// The first line identifies the run. Each reply then has three: which members it is about, their rows and their plans. A
// reply is written before its lines are printed, so even a run that is killed has saved all that it printed.
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  createReadStream,
  existsSync,
  openSync,
  rmSync,
  statSync,
  truncateSync,
} from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { versionOf } from '../../files/file-source.js';
import type { Input } from '../../files/inputs.js';
import { STATE_FILES } from '../../files/own-files.js';
import { messageOf } from '../errors.js';
import { printNote } from '../output.js';
import type { Reply } from './task.js';

const LINE_END = Buffer.from('\n');

export interface Entry extends Reply {
  /** The place of its file among the run's inputs, from 0. */
  readonly input: number;
  /** For members of a pack: the place of the first. */
  readonly first?: number;
}

/** It differs if anything does that an outcome depends on: the program, its options, or one of the files. */
export function identifyRun(inputs: readonly Input[], options: unknown): string {
  const program = versionAt(fileURLToPath(import.meta.url));
  const hash = createHash('sha256').update(JSON.stringify([program, options]));
  for (const { name, path, model } of inputs) {
    hash.update(JSON.stringify([name, path, versionAt(path), model && versionAt(model.path)]));
  }
  return hash.digest('hex');
}

function versionAt(path: string): string | undefined {
  try {
    return versionOf(statSync(path));
  } catch {
    return undefined;
  }
}

export class Journal {
  private readonly path: string;
  private file?: number;

  constructor(
    out: string,
    private readonly run: string,
  ) {
    this.path = join(out, STATE_FILES.journal);
  }

  get exists(): boolean {
    return existsSync(this.path);
  }

  /**
   * Offers the entries of an interrupted run that was the same as this one, and keeps those before the first that `take`
   * refuses. Returns whether there was such a run. If not, call `begin`.
   */
  async resume(take: (entry: Entry) => Promise<boolean>): Promise<boolean> {
    const wholeBytes = this.exists ? await this.read(take) : 0;
    if (wholeBytes === 0) return false;
    truncateSync(this.path, wholeBytes);
    this.file = openSync(this.path, 'a');
    return true;
  }

  begin(): void {
    this.remove();
    this.file = openSync(this.path, 'a');
    this.append([Buffer.from(this.run)]);
  }

  add({ rows, plans, ...about }: Entry): void {
    this.append([Buffer.from(JSON.stringify(about)), rows, plans]);
  }

  /** Call it once the run's summary is saved. */
  remove(): void {
    this.close();
    rmSync(this.path, { force: true });
  }

  /** Returns how many of its bytes are whole entries of this run. The last entry may have been cut short. */
  private async read(take: (entry: Entry) => Promise<boolean>): Promise<number> {
    const { size } = statSync(this.path);
    const input = createReadStream(this.path);
    let [lines, bytes, wholeBytes] = [[] as string[], 0, 0];
    try {
      for await (const line of createInterface({ input })) {
        bytes += Buffer.byteLength(line) + 1;
        if (bytes > size || (wholeBytes === 0 && line !== this.run)) break;
        if (wholeBytes > 0 && lines.push(line) < 3) continue;
        if (lines.length > 0) {
          // A machine that loses power may leave zeros in place of what was written last.
          if (lines.some((one) => one.includes('\0'))) break;
          const [rows, plans] = lines.slice(1).map((text) => Buffer.from(text));
          if (!(await take({ ...JSON.parse(lines[0]), rows, plans }))) break;
        }
        [lines, wholeBytes] = [[], bytes];
      }
    } finally {
      input.destroy();
    }
    return wholeBytes;
  }

  /** The run can finish without its journal. */
  private append(lines: readonly Uint8Array[]): void {
    const text = Buffer.concat(lines.flatMap((line) => [line, LINE_END]));
    try {
      if (this.file !== undefined) appendFileSync(this.file, text);
    } catch (error) {
      printNote(
        `warning: Cannot write ${this.path}, so an interrupted run would go on only from here: ${messageOf(error)}`,
      );
      this.close();
    }
  }

  private close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}
