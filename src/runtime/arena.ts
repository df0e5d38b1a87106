/**
 * A speed optimisation for solving many small models in one process; results do not depend on it.
 * A solve needs some hundreds of zeroed typed arrays, and allocating a buffer for each takes a large part of a small
 * model's time. So inside `withArena`, `floats`, `ints` and `bytes` cut their arrays from one buffer, which is zeroed
 * and reused by the next solve. Outside it, or when the buffer is full, they allocate as usual.
 * Never put such an array in a result: the next solve overwrites it.
 */
const ARENA_BYTES = 2 ** 24;

export type CleanUps = (() => void)[];

let arena: ArrayBuffer | undefined;
let used = 0;
let open = false;
/** Set within `lasting`. */
let lastingCleanUps: CleanUps | undefined;
let askedFor = false;
let solvedBefore = false;
const cleanUps: CleanUps = [];

export function withArena<T>(work: () => T): T {
  if (open) return work();
  open = true;
  try {
    return work();
  } finally {
    if (used > 0) new Uint8Array(buffer(), 0, used).fill(0);
    used = 0;
    open = false;
    solvedBefore = askedFor;
    for (const cleanUp of cleanUps.splice(0)) cleanUp();
  }
}

/**
 * For objects that are to serve many solves, and so must outlast any arena. Calling what this adds to `atTheirEnd`, once
 * they are no longer used, frees their kernels' memory for others. Otherwise it is left to the garbage collector.
 */
export function lasting<T>(make: () => T, atTheirEnd: CleanUps = lastingCleanUps ?? []): T {
  const before = { open, lastingCleanUps };
  open = false;
  lastingCleanUps = atTheirEnd;
  try {
    return make();
  } finally {
    ({ open, lastingCleanUps } = before);
  }
}

/** Undefined outside `lasting`. */
export function cleanUpsOfLasting(): CleanUps | undefined {
  return lastingCleanUps;
}

export function isArenaOpen(): boolean {
  return open;
}

/** For other memory that lasts as long as the open arena's arrays. */
export function atEndOfArena(cleanUp: () => void): void {
  cleanUps.push(cleanUp);
}

function fits(size: number): boolean {
  askedFor ||= open;
  // Making the arena sets off a garbage collection, which a process that solves one model would never win back.
  return open && solvedBefore && used + size <= ARENA_BYTES;
}

function cut(size: number): number {
  const at = used;
  used += (size + 7) & ~7;
  return at;
}

function buffer(): ArrayBuffer {
  arena ??= new ArrayBuffer(ARENA_BYTES);
  return arena;
}

export function floats(length: number): Float64Array {
  return fits(8 * length) ? new Float64Array(buffer(), cut(8 * length), length) : new Float64Array(length);
}

export function ints(length: number): Int32Array {
  return fits(4 * length) ? new Int32Array(buffer(), cut(4 * length), length) : new Int32Array(length);
}

export function bytes(length: number): Uint8Array {
  return fits(length) ? new Uint8Array(buffer(), cut(length), length) : new Uint8Array(length);
}

/** Several times as fast as `map` and `from` of a typed array, whose callbacks V8 does not inline. */
export function floatsBy(length: number, entry: (k: number) => number): Float64Array {
  const array = floats(length);
  for (let k = 0; k < length; k++) array[k] = entry(k);
  return array;
}

/** The first `length` entries, as a working array. */
export function copyOf(source: Float64Array, length = source.length): Float64Array {
  const copy = floats(length);
  copy.set(length === source.length ? source : source.subarray(0, length));
  return copy;
}
