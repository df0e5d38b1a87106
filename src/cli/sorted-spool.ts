// Sorts more entries than fit into memory: an external merge sort, with its runs in one temporary file.
import { StringDecoder } from 'node:string_decoder';
import { type Range, ScratchFile } from './scratch-file.js';

const RUN_CHARACTERS = 4 * 2 ** 20;
const READ_BYTES = 16 * 2 ** 10;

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
  private readonly file: ScratchFile;
  private readonly runs: Range[] = [];

  constructor(private readonly runCharacters = RUN_CHARACTERS) {
    this.file = new ScratchFile(runCharacters);
  }

  add(key: string, entry: Entry): void {
    const json = JSON.stringify(entry);
    this.lines.push({ key, json });
    this.characters += key.length + json.length;
    if (this.characters >= this.runCharacters) this.writeRun();
  }

  *entries(): Generator<Entry> {
    for (const { json } of this.merged()) yield JSON.parse(json);
  }

  private sortedLines(): Line[] {
    return this.lines.sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0));
  }

  private writeRun(): void {
    // JSON has no raw tab or line break.
    const lines = this.sortedLines().map(({ key, json }) => `${JSON.stringify(key)}\t${json}\n`);
    this.runs.push(this.file.append(Buffer.from(lines.join(''))));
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
    for (const run of this.runs) advance(readRun(this.file, run));
    advance(this.sortedLines().values());
    for (let least = cursors.pop(); least; least = cursors.pop()) {
      yield least.line;
      advance(least.rest);
    }
  }
}

function* readRun(file: ScratchFile, [start, end]: Range): Generator<Line> {
  const decoder = new StringDecoder();
  let unfinished = '';
  for (let position = start; position < end; position += READ_BYTES) {
    const lines = decoder.write(file.read([position, Math.min(end, position + READ_BYTES)])).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      const [key, json] = line.split('\t');
      yield { key: JSON.parse(key), json };
    }
  }
}
