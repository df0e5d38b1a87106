// AssemblyScript: what the names of kernel-language.ts mean in WebAssembly. An array is the address of its first cell.

export type int = i32;
export type Pair = v128;

/** The host's function, which throws `OutOfMemory`. */
declare function outOfMemory(): void;

const PAGE_BITS = 16;
const ALIGNMENT: u64 = 16;
const ADDRESSABLE: u64 = 1 << 32;
/** The bounds-checked build keeps a table from here on: for each 16 bytes below, where their array starts and ends. */
const BOUNDS_TABLE: usize = 1 << 28;

/** The address of so many bytes of an array. With CHECKS_BOUNDS, which only tests set, it traps if they lie outside. */
export function addressOf<T>(array: T, offset: int, bytes: int): usize {
  if (CHECKS_BOUNDS) checkBounds(changetype<usize>(array), offset, bytes);
  return changetype<usize>(array) + offset;
}

function checkBounds(array: usize, offset: int, bytes: int): void {
  const entry = BOUNDS_TABLE + ((array >> 4) << 3);
  const first = i64(array) + offset;
  if (bytes < 0 || first < i64(load<u32>(entry)) || first + bytes > i64(load<u32>(entry, 4))) unreachable();
}

function recordBounds(start: usize, end: usize): void {
  if (end >= BOUNDS_TABLE) outOfMemory();
  memory.grow(max(0, i32((BOUNDS_TABLE + (BOUNDS_TABLE >> 1)) >> PAGE_BITS) - memory.size()));
  for (let at = start; at <= end; at += 16) store<u64>(BOUNDS_TABLE + (at >> 1), u64(start) | (u64(end) << 32));
}

export class Floats {
  @inline @operator('[]') get(index: int): f64 {
    return load<f64>(addressOf(this, index << 3, 8));
  }
  @inline @operator('[]=') set(index: int, value: f64): void {
    store<f64>(addressOf(this, index << 3, 8), value);
  }
}

export class Ints {
  @inline @operator('[]') get(index: int): int {
    return load<i32>(addressOf(this, index << 2, 4));
  }
  @inline @operator('[]=') set(index: int, value: int): void {
    store<i32>(addressOf(this, index << 2, 4), value);
  }
}

export class Bytes {
  @inline @operator('[]') get(index: int): int {
    return load<u8>(addressOf(this, index, 1));
  }
  @inline @operator('[]=') set(index: int, value: int): void {
    store<u8>(addressOf(this, index, 1), value);
  }
}

/** Memory is handed out in order, and taken back from the end. */
let used: u64 = 0;
/** The memory past this address has never been handed out. It holds zeros, and takes no room until it is written. */
let everUsed: u64 = 0;
/** The memory from `used` up to here holds zeros too. Clearing has a fixed cost, so it runs ahead of small arrays. */
let cleared: u64 = 0;
const CLEARED_AHEAD: u64 = 8192;

export function allocate(bytes: u64): usize {
  const start = (max<u64>(used, __heap_base) + ALIGNMENT - (CHECKS_BOUNDS ? 0 : 1)) & ~(ALIGNMENT - 1);
  // A length that has passed 2^31 comes as a huge number, and the sum would wrap around.
  if (bytes >= ADDRESSABLE || start + bytes >= ADDRESSABLE) outOfMemory();
  const missing = i32((start + bytes) >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0 && memory.grow(missing) < 0) outOfMemory();
  used = start + bytes;
  if (CHECKS_BOUNDS) recordBounds(usize(start), usize(used));
  if (used > cleared && cleared < everUsed) {
    const end = min(used + CLEARED_AHEAD, everUsed);
    memory.fill(usize(cleared), 0, usize(end - cleared));
    cleared = end;
  }
  cleared = max(cleared, used);
  everUsed = max(everUsed, used);
  return usize(start);
}

/** Takes back what was handed out since `bytesUsed` gave this number. */
export function freeFrom(bytes: f64): void {
  used = max<u64>(u64(bytes), __heap_base);
  cleared = used;
}

export function bytesUsed(): f64 {
  return f64(used);
}

export function mostBytesUsed(): f64 {
  return f64(everUsed);
}

export function newFloats(length: int): Floats {
  return changetype<Floats>(allocate(u64(length) << 3));
}
export function newInts(length: int): Ints {
  return changetype<Ints>(allocate(u64(length) << 2));
}
export function newBytes(length: int): Bytes {
  return changetype<Bytes>(allocate(u64(length)));
}
export function floatsFrom(array: Floats, first: int): Floats {
  return changetype<Floats>(changetype<usize>(array) + (first << 3));
}
export function clearFloats(array: Floats, length: int): void {
  memory.fill(addressOf(array, 0, length << 3), 0, length << 3);
}
export function fillInts(array: Ints, length: int, value: int): void {
  if (value === 0 || value === -1) memory.fill(addressOf(array, 0, length << 2), u8(value), length << 2);
  else for (let i = 0; i < length; i++) array[i] = value;
}
export function copyFloats(to: Floats, from: Floats, length: int): void {
  memory.copy(addressOf(to, 0, length << 3), addressOf(from, 0, length << 3), length << 3);
}
export function copyInts(to: Ints, from: Ints, length: int): void {
  memory.copy(addressOf(to, 0, length << 2), addressOf(from, 0, length << 2), length << 2);
}
export function copyBytes(to: Bytes, from: Bytes, length: int): void {
  memory.copy(addressOf(to, 0, length), addressOf(from, 0, length), length);
}

export function bit(condition: bool): int {
  return i32(condition);
}
export function toFloat(whole: int): f64 {
  return f64(whole);
}
export function truncate(value: f64): int {
  return i32(value);
}
export function minInt(a: int, b: int): int {
  return min(a, b);
}
export function maxInt(a: int, b: int): int {
  return max(a, b);
}
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
export function lowestBit(word: int): int {
  return ctz(word);
}
export function highestBit(word: int): int {
  return 31 - clz(word);
}

export function highWord(value: f64): int {
  return i32(reinterpret<i64>(value) >> 32);
}
export function fromHighWord(word: int): f64 {
  return reinterpret<f64>(i64(word) << 32);
}

export function pairOf(first: f64, second: f64): Pair {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}
export function splat(both: f64): Pair {
  return f64x2.splat(both);
}
export function firstOf(pair: Pair): f64 {
  return f64x2.extract_lane(pair, 0);
}
export function secondOf(pair: Pair): f64 {
  return f64x2.extract_lane(pair, 1);
}
export function loadPair(array: Floats, at: int): Pair {
  return v128.load(addressOf(array, at << 3, 16));
}
export function loadPairAhead(array: Floats, at: int, ahead: int): Pair {
  if (CHECKS_BOUNDS) return loadPair(array, at + ahead);
  return v128.load(changetype<usize>(array) + (at << 3) + (ahead << 3));
}
export function storePairAhead(array: Floats, at: int, ahead: int, pair: Pair): void {
  if (CHECKS_BOUNDS) storePair(array, at + ahead, pair);
  else v128.store(changetype<usize>(array) + (at << 3) + (ahead << 3), pair);
}
export function storePair(array: Floats, at: int, pair: Pair): void {
  v128.store(addressOf(array, at << 3, 16), pair);
}
export function addPairs(a: Pair, b: Pair): Pair {
  return f64x2.add(a, b);
}
export function subtractPairs(a: Pair, b: Pair): Pair {
  return f64x2.sub(a, b);
}
export function multiplyPairs(a: Pair, b: Pair): Pair {
  return f64x2.mul(a, b);
}
export function dividePairs(a: Pair, b: Pair): Pair {
  return f64x2.div(a, b);
}
export function absPair(a: Pair): Pair {
  return f64x2.abs(a);
}
export function maxPairs(a: Pair, b: Pair): Pair {
  return f64x2.pmax(a, b);
}
export function minPairs(a: Pair, b: Pair): Pair {
  return f64x2.pmin(a, b);
}
export function zeroWhereGreater(a: Pair, b: Pair, otherwise: Pair): Pair {
  return v128.andnot(otherwise, f64x2.gt(a, b));
}
export function whereGreater(a: Pair, b: Pair): int {
  return i64x2.bitmask(f64x2.gt(a, b));
}
