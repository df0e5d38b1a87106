/** The entry of the MPS reader's kernel: what plain-lines.ts calls. */
import type { Bytes, Floats, Ints, int } from '../../runtime/kernel-language.js';
import { EntryScanner } from './entry-scanner.js';
import { NameTable } from './name-table.js';

export function newScanner(windowBytes: int, rowCount: int, nameBytes: int): EntryScanner {
  return new EntryScanner(windowBytes, new NameTable(rowCount + 1, nameBytes), rowCount);
}
export function rowNames(scanner: EntryScanner): Bytes {
  return scanner.rows.bytes;
}
export function indexRows(scanner: EntryScanner): void {
  scanner.rows.index();
}
export function windowOf(scanner: EntryScanner): Bytes {
  return scanner.text;
}
export function scan(scanner: EntryScanner, from: int, length: int, origin: int): int {
  return scanner.scan(from, length, origin);
}

// What the last scan found.

export function counts(scanner: EntryScanner): Ints {
  return scanner.counts;
}
export function names(scanner: EntryScanner): Bytes {
  return scanner.names;
}
export function ends(scanner: EntryScanner): Ints {
  return scanner.end;
}
export function objectiveOffsets(scanner: EntryScanner): Ints {
  return scanner.objectiveOffset;
}
export function entryRows(scanner: EntryScanner): Ints {
  return scanner.row;
}
export function entryOffsets(scanner: EntryScanner): Ints {
  return scanner.offset;
}
export function numbers(scanner: EntryScanner): Floats {
  return scanner.numbers;
}
export function longNumbers(scanner: EntryScanner): Ints {
  return scanner.long;
}
