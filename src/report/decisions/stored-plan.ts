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
  return next.names === last?.names ? [encodeEntries(merge(last, next, 'changes'))] : [encodeEntries(next), next.names];
}

function restore([entries, names]: StoredNonzeros, last: Nonzeros | undefined): Nonzeros {
  if (names) return decodeEntries(entries, names);
  if (!last) throw new Error('A stored plan refers to an earlier one, which was not read');
  return entries === '' ? last : merge(last, decodeEntries(entries, last.names), 'applied');
}

/**
 * Walks both lists by rising index. `changes` gives the entries that turn `last` into `other`. `applied` takes `other`
 * for such changes, and gives what they turn `last` into.
 */
function merge(last: Nonzeros, other: Nonzeros, wanted: 'changes' | 'applied'): Nonzeros {
  const { names } = last;
  const most = last.index.length + other.index.length;
  const { index, value } = entriesIn(Buffer.allocUnsafe(ENTRY_BYTES * most), names);
  let count = 0;
  for (let a = 0, b = 0; a + b < most; ) {
    const lastAt = a < last.index.length ? last.index[a] : names.length;
    const otherAt = b < other.index.length ? other.index[b] : names.length;
    const before = lastAt <= otherAt ? last.value[a++] : 0;
    const after = otherAt <= lastAt ? other.value[b++] : wanted === 'applied' ? before : 0;
    if (after === (wanted === 'applied' ? 0 : before)) continue;
    index[count] = Math.min(lastAt, otherAt);
    value[count++] = after;
  }
  return { names, index: index.subarray(0, count), value: value.subarray(0, count) };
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

/** Small buffers come from Node's pool, aligned for doubles. An ArrayBuffer for each would cost far more to collect. */
function entriesIn({ buffer, byteOffset, length }: Buffer, names: readonly string[]): Nonzeros {
  const count = length / ENTRY_BYTES;
  const value = new Float64Array(buffer, byteOffset, count);
  return { names, value, index: new Int32Array(buffer, byteOffset + value.byteLength, count) };
}
