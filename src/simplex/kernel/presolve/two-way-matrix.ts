/** A sparse matrix that can lose and gain entries. It is stored by rows and by columns, and each entry knows its twin. */
import { type Floats, type Ints, type int, newFloats, newInts } from '../../../runtime/kernel-language.js';
import { grownFloats, grownInts } from '../linalg/lu/entries.js';

/** So large a matrix has a memory of its own, where room costs nothing until it is used, while growing leaves a copy behind. */
const MANY_ENTRIES = 400_000;

/** The rows or the columns. Line k has the entries from start[k] to end[k], in no order, and room up to limit[k]. */
export class TwinnedLines {
  readonly start: Ints;
  readonly end: Ints;
  readonly limit: Ints;
  /** The line that crosses this one at the entry. */
  index: Ints;
  value: Floats;
  /** Where the crossing line keeps the same entry. */
  twin: Ints;
  private used: int;
  private capacity: int;

  constructor(lines: int, entries: int) {
    const capacity = entries + (entries < MANY_ENTRIES ? entries >> 1 : 2 * entries) + 64;
    this.start = newInts(lines + 1);
    this.end = newInts(lines);
    this.limit = newInts(lines);
    this.index = newInts(capacity);
    this.value = newFloats(capacity);
    this.twin = newInts(capacity);
    this.used = entries;
    this.capacity = capacity;
  }

  count(line: int): int {
    return this.end[line] - this.start[line];
  }

  /** The line's last entry takes the place of e, so a walk that removes entries must go backwards. */
  remove(line: int, e: int, crossing: TwinnedLines): void {
    const last = this.end[line] - 1;
    this.end[line] = last;
    if (e !== last) this.move(last, e, crossing);
  }

  /** Returns the place of the new entry, whose twin is yet to be set. */
  append(line: int, index: int, value: number, crossing: TwinnedLines): int {
    if (this.end[line] === this.limit[line]) this.relocate(line, crossing);
    const e = this.end[line];
    this.end[line] = e + 1;
    this.index[e] = index;
    this.value[e] = value;
    return e;
  }

  private move(from: int, to: int, crossing: TwinnedLines): void {
    const twin = this.twin[from];
    this.index[to] = this.index[from];
    this.value[to] = this.value[from];
    this.twin[to] = twin;
    crossing.twin[twin] = to;
  }

  private relocate(line: int, crossing: TwinnedLines): void {
    const count = this.count(line);
    const first = this.used;
    const limit = first + count + (count >> 1) + 4;
    if (limit > this.capacity) this.grow(limit + (limit >> 1));
    for (let t = 0; t < count; t++) this.move(this.start[line] + t, first + t, crossing);
    this.start[line] = first;
    this.end[line] = first + count;
    this.limit[line] = limit;
    this.used = limit;
  }

  private grow(capacity: int): void {
    this.index = grownInts(this.index, this.used, capacity);
    this.value = grownFloats(this.value, this.used, capacity);
    this.twin = grownInts(this.twin, this.used, capacity);
    this.capacity = capacity;
  }
}

/** Completes a matrix of which only `start`, `index` and `value` of the columns are given. Drops entries of zero. */
export function buildRows(columns: TwinnedLines, n: int, rows: TwinnedLines, m: int): void {
  const index = columns.index;
  const value = columns.value;
  const end = rows.end;
  for (let e = 0, entries = columns.start[n]; e < entries; e++) rows.limit[index[e]] += 1;
  for (let i = 0, used = 0; i < m; i++) {
    rows.start[i] = used;
    end[i] = used;
    used += rows.limit[i];
    rows.limit[i] = used;
  }
  for (let j = 0; j < n; j++) {
    const limit = columns.start[j + 1];
    let kept = columns.start[j];
    for (let e = kept; e < limit; e++) {
      const i = index[e];
      const a = value[e];
      if (a === 0) continue;
      const twin = end[i];
      end[i] = twin + 1;
      rows.index[twin] = j;
      rows.value[twin] = a;
      rows.twin[twin] = kept;
      index[kept] = i;
      value[kept] = a;
      columns.twin[kept] = twin;
      kept++;
    }
    columns.end[j] = kept;
    columns.limit[j] = limit;
  }
}

export function addEntry(lines: TwinnedLines, line: int, crossing: TwinnedLines, other: int, value: number): void {
  const e = lines.append(line, other, value, crossing);
  const twin = crossing.append(other, line, value, lines);
  lines.twin[e] = twin;
  crossing.twin[twin] = e;
}

export function removeEntry(lines: TwinnedLines, line: int, crossing: TwinnedLines, e: int): void {
  crossing.remove(lines.index[e], lines.twin[e], lines);
  lines.remove(line, e, crossing);
}
