/**
 * What kernels are written with. A kernel is the code of a hot loop, in the common subset of TypeScript and
 * AssemblyScript. The build compiles it to WebAssembly, with kernel-language.as.ts in place of this file. Where
 * WebAssembly is missing or not worth starting, the same source runs as JavaScript, with the same results to the bit.
 *
 * The subset has functions, and classes without inheritance. It has no closures, destructuring, strings, unions, object
 * literals or exceptions. From a file that does not import this one, a kernel can import only numeric constants.
 * Three things compile but differ between the languages, so avoid them: `/` between two `int`s, an `int` that passes
 * 2^31, and a side effect in the index of a compound assignment, as in `x[i++] += 1`.
 * test/runtime compares whole solves in both forms to the bit, and in a build that checks the bounds of arrays.
 *
 * A kernel's entry exports functions and classes. From outside, the fields of such a class can be read but not written.
 */

/** A whole number of 32 bits. In a kernel `let a = 0` declares one, and `let a: number = 0` declares a double. */
export type int = number;

/** Arrays do not know their length, and WebAssembly does not check their bounds. */
export interface Floats {
  [index: int]: number;
  readonly BYTES_PER_ELEMENT: number;
}
export type Ints = Floats;
export type Bytes = Floats;

/** New arrays hold zeros. They last as long as their workspace, as do objects. */
export const newFloats = (length: int): Floats => new Float64Array(length);
export const newInts = (length: int): Ints => new Int32Array(length);
export const newBytes = (length: int): Bytes => new Uint8Array(length);

/** The same cells, from `first` on. */
export const floatsFrom = (array: Floats, first: int): Floats => (array as Float64Array).subarray(first);

export function clearFloats(array: Floats, length: int): void {
  (array as Float64Array).fill(0, 0, length);
}

export function fillInts(array: Ints, length: int, value: int): void {
  (array as Int32Array).fill(value, 0, length);
}

export function copyFloats(to: Floats, from: Floats, length: int): void {
  (to as Float64Array).set((from as Float64Array).subarray(0, length));
}

export const copyInts: (to: Ints, from: Ints, length: int) => void = copyFloats;
export const copyBytes: (to: Bytes, from: Bytes, length: int) => void = copyFloats;

/** 1 or 0, without a branch. */
export const bit = (condition: boolean): int => Number(condition);
export const toFloat = (whole: int): number => whole;
export const truncate = (value: number): int => value | 0;
export const minInt = (a: int, b: int): int => Math.min(a, b);
export const maxInt = (a: int, b: int): int => Math.max(a, b);
/** Unlike Math.max and Math.min, these give `a` where the two cannot be ordered, as the processor does. */
export const larger = (a: number, b: number): number => (b - a > 0 ? b : a);
const smaller = (a: number, b: number): number => (b - a < 0 ? b : a);
/** The place of the lowest and of the highest 1 in a word that has one. */
export const lowestBit = (word: int): int => 31 - Math.clz32(word & -word);
export const highestBit = (word: int): int => 31 - Math.clz32(word);

const DOUBLE = new DataView(new ArrayBuffer(8));

/** The 32 bits of a double that hold its sign and exponent. */
export function highWord(value: number): int {
  DOUBLE.setFloat64(0, value, true);
  return DOUBLE.getInt32(4, true);
}

/** The double whose other bits are zero. */
export function fromHighWord(word: int): number {
  DOUBLE.setInt32(0, 0, true);
  DOUBLE.setInt32(4, word, true);
  return DOUBLE.getFloat64(0, true);
}

/** Two doubles, which WebAssembly works on with one SIMD instruction. */
export type Pair = readonly [number, number];

export const pairOf = (first: number, second: number): Pair => [first, second];
export const splat = (both: number): Pair => [both, both];
export const firstOf = (pair: Pair): number => pair[0];
export const secondOf = (pair: Pair): number => pair[1];
/** The cells `at` and `at + 1`. */
export const loadPair = (array: Floats, at: int): Pair => [array[at], array[at + 1]];

export function storePair(array: Floats, at: int, pair: Pair): void {
  array[at] = pair[0];
  array[at + 1] = pair[1];
}

/** The same at `at + ahead`. A constant `ahead` becomes part of the instruction, where a sum would take two more. */
export const loadPairAhead = (array: Floats, at: int, ahead: int): Pair => loadPair(array, at + ahead);

export function storePairAhead(array: Floats, at: int, ahead: int, pair: Pair): void {
  storePair(array, at + ahead, pair);
}

export const addPairs = (a: Pair, b: Pair): Pair => [a[0] + b[0], a[1] + b[1]];
export const subtractPairs = (a: Pair, b: Pair): Pair => [a[0] - b[0], a[1] - b[1]];
export const multiplyPairs = (a: Pair, b: Pair): Pair => [a[0] * b[0], a[1] * b[1]];
export const dividePairs = (a: Pair, b: Pair): Pair => [a[0] / b[0], a[1] / b[1]];
export const absPair = (a: Pair): Pair => [Math.abs(a[0]), Math.abs(a[1])];
export const maxPairs = (a: Pair, b: Pair): Pair => [larger(a[0], b[0]), larger(a[1], b[1])];
export const minPairs = (a: Pair, b: Pair): Pair => [smaller(a[0], b[0]), smaller(a[1], b[1])];
export const zeroWhereGreater = (a: Pair, b: Pair, otherwise: Pair): Pair => [
  a[0] > b[0] ? 0 : otherwise[0],
  a[1] > b[1] ? 0 : otherwise[1],
];
/** Bit 0 says whether the first of `a` exceeds the first of `b`, and bit 1 the same of the second. */
export const whereGreater = (a: Pair, b: Pair): int => Number(a[0] > b[0]) | (Number(a[1] > b[1]) << 1);
