// Sorts more entries than fit into memory: an external merge sort, with its runs in one temporary file.
import { randomUUID } from 'node:crypto';
import { openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { messageOf } from './errors.js';
import { printNote } from './output.js';

const RUN_CHARACTERS = 4 * 2 ** 20;
const READ_BYTES = 16 * 2 ** 10;
/** The entries that are handed out together take about this much as JSON. */
const CHUNK_CHARACTERS = 2 ** 18;

/** A command may have several spools, which all meet the same fault. */
let hasWarned = false;

interface Line {
  readonly key: string;
  readonly json: string;
}

/** A run that is being merged, with its next line. */
interface Cursor {
  readonly line: Line;
  readonly rest: Iterator<Line>;
}

/** Entries must survive JSON. They come back in the order of their keys. */
export class SortedSpool<Entry> {
  private lines: Line[] = [];
  private characters = 0;
  private file?: number;
  /** Where in the file each run ends. */
  private readonly ends: number[] = [];

  constructor(private runCharacters = RUN_CHARACTERS) {}

  add(key: string, entry: Entry): void {
    const json = JSON.stringify(entry);
    this.lines.push({ key, json });
    this.characters += key.length + json.length;
    if (this.characters >= this.runCharacters) this.writeRun();
  }

  *chunks(): Generator<Entry[]> {
    let chunk: Entry[] = [];
    let characters = 0;
    for (const { json } of this.merged()) {
      chunk.push(JSON.parse(json));
      characters += json.length;
      if (characters < CHUNK_CHARACTERS) continue;
      yield chunk;
      [chunk, characters] = [[], 0];
    }
    if (chunk.length > 0) yield chunk;
  }

  private sortedLines(): Line[] {
    return this.lines.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  }

  /** If that fails, these lines and all later ones stay in memory. The earlier runs can still be read. */
  private writeRun(): void {
    // JSON has no raw tab or line break.
    const bytes = Buffer.from(
      this.sortedLines()
        .map(({ key, json }) => `${JSON.stringify(key)}\t${json}\n`)
        .join(''),
    );
    const start = this.ends.at(-1) ?? 0;
    try {
      this.file ??= openNamelessFile();
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.file, bytes, done, bytes.length - done, start + done);
    } catch (error) {
      this.runCharacters = Infinity;
      if (!hasWarned)
        printNote(`warning: Cannot write to ${tmpdir()}, so the summary is kept in memory: ${messageOf(error)}`);
      hasWarned = true;
      return;
    }
    this.ends.push(start + bytes.length);
    [this.lines, this.characters] = [[], 0];
  }

  private *merged(): Generator<Line> {
    // The cursors stay sorted, with the least key last. Entries are added nearly in order, so a run's next line
    // usually belongs there again.
    const cursors: Cursor[] = [];
    const advance = (rest: Iterator<Line>): void => {
      const { done, value: line } = rest.next();
      if (!done) cursors.splice(cursors.findLastIndex((other) => other.line.key >= line.key) + 1, 0, { line, rest });
    };
    const { file, ends } = this;
    if (file !== undefined) for (const [run, end] of ends.entries()) advance(readRun(file, ends[run - 1] ?? 0, end));
    advance(this.sortedLines().values());
    for (let least = cursors.pop(); least; least = cursors.pop()) {
      yield least.line;
      advance(least.rest);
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

function* readRun(file: number, start: number, end: number): Generator<Line> {
  const buffer = Buffer.alloc(READ_BYTES);
  const decoder = new StringDecoder();
  let unfinished = '';
  for (let position = start; position < end; ) {
    const read = readSync(file, buffer, 0, Math.min(READ_BYTES, end - position), position);
    if (read === 0) throw new Error('A temporary file was cut short');
    position += read;
    const lines = decoder.write(buffer.subarray(0, read)).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      const [key, json] = line.split('\t');
      yield { key: JSON.parse(key), json };
    }
  }
}
