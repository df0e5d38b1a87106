/**
 * Reads the plain lines of COLUMNS in bulk, by a kernel (see entry-scanner.ts). A new process would otherwise
 * spend a third of a middling model's time on them, while V8 has yet to optimise the reader.
 */
import { Kernel, type Workspace } from '../../runtime/kernel.js';
import { takeDecimal } from '../arithmetic.js';
import { countReadingStep } from '../reading-time.js';
import {
  COUNTS,
  ENTRIES,
  type EntryScanner,
  GROUPS,
  LINES,
  LONG_NUMBERS,
  mostPairs,
  NAME_BYTES,
} from './entry-scanner.js';
import { KERNEL_BINARY } from './kernel.generated.js';
import * as source from './kernel.js';
import type { MpsLines } from './lines.js';

const KERNEL = new Kernel(source, KERNEL_BINARY);
/** The file is copied to the kernel in pieces of this size. */
const WINDOW_BYTES = 2 ** 16;

/** Lines that follow one another and begin with the same name are a group. The arrays last until the next `next`. */
export interface Groups {
  readonly names: readonly string[];
  /** Where the entries of each group end. */
  readonly ends: Int32Array;
  /** A group has a number for the objective if its offset here is not 0. */
  readonly objectiveOffsets: Int32Array;
  readonly objectiveValues: Float64Array;
  readonly entryRows: Int32Array;
  readonly entryValues: Float64Array;
  readonly entryOffsets: Int32Array;
}

export class PlainLines {
  private readonly text: Buffer;
  private readonly lines: MpsLines;
  private readonly space: Workspace<typeof source>;
  private readonly scanner: EntryScanner;
  private readonly window: Uint8Array;
  private readonly counts: Int32Array;
  /** The window shows text[origin .. origin + length - 1]. */
  private origin = 0;
  private length = 0;

  constructor(text: Buffer, lines: MpsLines, rowNames: readonly string[], objectiveName: string) {
    const names = Buffer.from(`${rowNames.concat(objectiveName).join('\n')}\n`);
    const windowBytes = Math.min(WINDOW_BYTES, text.length);
    const space = KERNEL.open(windowBytes + names.length + 28 * rowNames.length);
    const rows = new space.kernel.NameTable(rowNames.length + 1, names.length);
    space.bytes(rows.bytes, names.length).set(names);
    rows.index();
    const scanner = new space.kernel.EntryScanner(windowBytes, rows, rowNames.length);
    this.text = text;
    this.lines = lines;
    this.space = space;
    this.scanner = scanner;
    this.window = space.bytes(scanner.text, windowBytes);
    this.counts = space.ints(scanner.counts, COUNTS);
  }

  /** Takes the plain lines after the current line, as far as the window reaches. Undefined if there are none. */
  next(): Groups | undefined {
    const { text, lines, space, scanner, counts } = this;
    const from = lines.end + 1;
    if (from >= text.length) return undefined;
    if (from >= this.origin + this.length) {
      this.origin = from;
      this.length = text.copy(this.window, 0, from);
    }
    const end = this.origin + scanner.scan(from - this.origin, this.length, this.origin);
    const groups = counts[GROUPS];
    const entries = counts[ENTRIES];
    if (groups === 0) return undefined;
    countReadingStep(counts[LINES]);
    lines.skipTo(end);
    const pairs = mostPairs(this.window.length);
    const numbers = space.floats(scanner.numbers, 2 * pairs);
    this.convertLongNumbers(numbers);
    const names = space.bytes(scanner.names, counts[NAME_BYTES] - 1);
    return {
      names: Buffer.from(names.buffer, names.byteOffset, names.length).toString().split('\n'),
      ends: space.ints(scanner.end, groups),
      objectiveOffsets: space.ints(scanner.objectiveOffset, groups),
      objectiveValues: numbers.subarray(pairs),
      entryRows: space.ints(scanner.row, entries),
      entryValues: numbers.subarray(0, entries),
      entryOffsets: space.ints(scanner.offset, entries),
    };
  }

  private convertLongNumbers(numbers: Float64Array): void {
    const long = this.space.ints(this.scanner.long, 3 * this.counts[LONG_NUMBERS]);
    for (let cell = 0; cell < long.length; cell += 3) {
      const word = this.text.toString('latin1', long[cell + 1], long[cell + 2]);
      numbers[long[cell]] = takeDecimal(this.lines.arithmetic, Number(word) + 0, word);
    }
  }
}
