/**
 * Plans as JSON. The scenarios of a table share their names, and often most of their numbers. So a plan with the names of
 * the one before it in its file is stored as the entries that differ, with 0 for an entry that is gone.
 */
import type { Nonzeros, Plan } from './plan.js';

/** `entries` is the base64 of n doubles and then their n 32-bit indexes. With `names`, it stands for itself. */
export type StoredNonzeros = readonly [entries: string, names?: readonly string[]];

export type StoredPlan = readonly [values: StoredNonzeros, duals: StoredNonzeros];

const ENTRY_BYTES = 12;

/** Gives a function for the plans of one file, in order. */
export function planShortener(): (plan: Plan) => StoredPlan {
  let last: Plan | undefined;
  return (plan) => {
    const stored = [shorten(plan.values, last?.values), shorten(plan.duals, last?.duals)] as const;
    last = plan;
    return stored;
  };
}

/** Gives the function that undoes `planShortener`. It must see every plan of the file, in order. */
export function planRestorer(): (stored: StoredPlan) => Plan {
  let last: Plan | undefined;
  return ([values, duals]) => {
    last = { values: restore(values, last?.values), duals: restore(duals, last?.duals) };
    return last;
  };
}

function shorten(next: Nonzeros, last: Nonzeros | undefined): StoredNonzeros {
  return next.names === last?.names ? [encodeEntries(difference(next, last))] : [encodeEntries(next), next.names];
}

function restore([entries, names]: StoredNonzeros, last: Nonzeros | undefined): Nonzeros {
  if (names) return decodeEntries(entries, names);
  if (!last) throw new Error('A stored plan refers to an earlier one, which was not read');
  return entries === '' ? last : applied(decodeEntries(entries, last.names), last);
}

/**
 * The entries that turn `old` into `next`, with 0 for one that is gone. A change of no more than `unseen`, as a share of
 * the old number, is left out.
 */
export function difference({ names, index, value }: Nonzeros, old: Nonzeros, unseen = 0): Nonzeros {
  const changes = roomFor(index.length + old.index.length, names);
  let count = 0;
  for (let k = 0, o = 0; k < index.length || o < old.index.length; ) {
    const nextAt = k < index.length ? index[k] : names.length;
    const oldAt = o < old.index.length ? old.index[o] : names.length;
    const after = nextAt <= oldAt ? value[k++] : 0;
    const before = oldAt <= nextAt ? old.value[o++] : 0;
    if (Math.abs(after - before) <= unseen * Math.abs(before)) continue;
    changes.index[count] = Math.min(nextAt, oldAt);
    changes.value[count++] = after;
  }
  return firstOf(changes, count);
}

/** Undoes `difference`. */
function applied({ names, index, value }: Nonzeros, old: Nonzeros): Nonzeros {
  const next = roomFor(index.length + old.index.length, names);
  let count = 0;
  for (let k = 0, o = 0; k < index.length || o < old.index.length; ) {
    const changeAt = k < index.length ? index[k] : names.length;
    const oldAt = o < old.index.length ? old.index[o] : names.length;
    const before = oldAt <= changeAt ? old.value[o++] : 0;
    const after = changeAt <= oldAt ? value[k++] : before;
    if (after === 0) continue;
    next.index[count] = Math.min(changeAt, oldAt);
    next.value[count++] = after;
  }
  return firstOf(next, count);
}

/** Unlike a difference, this keeps entries that are 0. */
export function encodeEntries({ index, value }: Nonzeros): string {
  const bytes = Buffer.allocUnsafe(ENTRY_BYTES * index.length);
  const entries = entriesIn(bytes, []);
  entries.value.set(value);
  entries.index.set(index);
  return bytes.toString('base64');
}

export function decodeEntries(entries: string, names: readonly string[]): Nonzeros {
  return entriesIn(Buffer.from(entries, 'base64'), names);
}

const roomFor = (count: number, names: readonly string[]): Nonzeros =>
  entriesIn(Buffer.allocUnsafe(ENTRY_BYTES * count), names);

function firstOf({ names, index, value }: Nonzeros, count: number): Nonzeros {
  return { names, index: index.subarray(0, count), value: value.subarray(0, count) };
}

/** Small buffers come from Node's pool, aligned for doubles. An ArrayBuffer for each would cost far more to collect. */
function entriesIn({ buffer, byteOffset, length }: Buffer, names: readonly string[]): Nonzeros {
  const count = length / ENTRY_BYTES;
  const value = new Float64Array(buffer, byteOffset, count);
  return { names, value, index: new Int32Array(buffer, byteOffset + value.byteLength, count) };
}
