/** A hash table that finds a name by its bytes, so that no string need be made of it. */

import { type Bytes, type Ints, type int, newBytes, newInts } from '../../runtime/kernel-language.js';
import { LINE_FEED } from '../ascii.js';

export const UNKNOWN = -1;
/** A name that lies further from its own slot is left out, so that names which all collide cost no more than others. */
const MOST_PROBES = 32;

export class NameTable {
  /** The names, each followed by a line feed. */
  readonly bytes: Bytes;
  private readonly count: int;
  private readonly start: Ints;
  /** One more than the number of the name in each slot, or 0. */
  private readonly slots: Ints;
  private readonly mask: int;

  constructor(count: int, length: int) {
    let size = 16;
    while (size < 3 * count) size <<= 1;
    this.bytes = newBytes(length);
    this.count = count;
    this.start = newInts(count + 1);
    this.slots = newInts(size);
    this.mask = size - 1;
  }

  /** Call once `bytes` is filled. */
  index(): void {
    let end = 0;
    for (let name = 0; name < this.count; name++) {
      const start = end;
      while (this.bytes[end] !== LINE_FEED) end++;
      const hash = hashOf(this.bytes, start, end);
      let probe = 0;
      while (probe < MOST_PROBES && this.slots[(hash + probe) & this.mask] !== 0) probe++;
      if (probe < MOST_PROBES) this.slots[(hash + probe) & this.mask] = name + 1;
      this.start[name + 1] = ++end;
    }
  }

  /** The number of the name text[from .. to - 1], or UNKNOWN. */
  find(text: Bytes, from: int, to: int): int {
    const hash = hashOf(text, from, to);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const name = this.slots[(hash + probe) & this.mask] - 1;
      if (name < 0) break;
      if (isName(this.bytes, this.start[name], text, from, to)) return name;
    }
    return UNKNOWN;
  }
}

/** Whether the name that begins at `start`, and ends at a line feed, is the word text[from .. to - 1]. */
export function isName(names: Bytes, start: int, text: Bytes, from: int, to: int): boolean {
  let at = from;
  while (at < to && names[start + at - from] === text[at]) at++;
  return at === to && names[start + at - from] === LINE_FEED;
}

/** Jenkins's one-at-a-time hash, in 30 bits. */
function hashOf(text: Bytes, from: int, to: int): int {
  let hash = 0;
  for (let at = from; at < to; at++) {
    hash = (hash + text[at]) | 0;
    hash = (hash + (hash << 10)) | 0;
    hash ^= hash >>> 6;
  }
  hash = (hash + (hash << 3)) | 0;
  hash ^= hash >>> 11;
  return (hash + (hash << 15)) & 0x3fffffff;
}
