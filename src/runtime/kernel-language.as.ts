// AssemblyScript: what the names of kernel-language.ts mean in WebAssembly. An array is the address of its first cell.

export type int = i32;
export type Pair = v128;

export class Floats {
  @inline @operator('[]') get(index: int): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }
  @inline @operator('[]=') set(index: int, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }
}

export class Ints {
  @inline @operator('[]') get(index: int): int {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }
  @inline @operator('[]=') set(index: int, value: int): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }
}

export class Bytes {
  @inline @operator('[]') get(index: int): int {
    return load<u8>(changetype<usize>(this) + index);
  }
  @inline @operator('[]=') set(index: int, value: int): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}

const PAGE_BITS = 16;
const ALIGNMENT: u64 = 16;

/** Memory is handed out in order, and taken back all at once. */
let used: u64 = 0;
/** The memory past this address has never been handed out. It holds zeros, and takes no room until it is written. */
let everUsed: u64 = 0;

export function allocate(bytes: u64): usize {
  const start = (max<u64>(used, __heap_base) + ALIGNMENT - 1) & ~(ALIGNMENT - 1);
  used = start + bytes;
  const missing = i32(used >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 1)) < 0 && memory.grow(missing) < 0) unreachable();
  if (start < everUsed) memory.fill(usize(start), 0, usize(min(used, everUsed) - start));
  everUsed = max(everUsed, used);
  return usize(start);
}

export function freeAll(): void {
  used = 0;
}

export function bytesUsed(): f64 {
  return f64(used);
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
  memory.fill(changetype<usize>(array), 0, length << 3);
}
export function fillInts(array: Ints, length: int, value: int): void {
  if (value === 0 || value === -1) memory.fill(changetype<usize>(array), u8(value), length << 2);
  else for (let i = 0; i < length; i++) array[i] = value;
}
export function copyFloats(to: Floats, from: Floats, length: int): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), length << 3);
}
export function copyInts(to: Ints, from: Ints, length: int): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), length << 2);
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
  return v128.load(changetype<usize>(array) + (at << 3));
}
export function loadPairAhead(array: Floats, at: int, ahead: int): Pair {
  return v128.load(changetype<usize>(array) + (at << 3) + (ahead << 3));
}
export function storePairAhead(array: Floats, at: int, ahead: int, pair: Pair): void {
  v128.store(changetype<usize>(array) + (at << 3) + (ahead << 3), pair);
}
export function storePair(array: Floats, at: int, pair: Pair): void {
  v128.store(changetype<usize>(array) + (at << 3), pair);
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
export function whereGreater(a: Pair, b: Pair): int {
  return i64x2.bitmask(f64x2.gt(a, b));
}
