/**
 * Runs a kernel (see kernel-language.ts) as WebAssembly, or else as JavaScript.
 *
 * The memory is declared shared, although no other thread sees it. Growing an ordinary WebAssembly memory detaches its
 * buffer, which empties every view of it and makes V8 check each typed array in the process from then on.
 */
import { atEndOfArena, type CleanUps, cleanUpsOfLasting, isArenaOpen } from './arena.js';
import { type Exports, withClasses } from './kernel-classes.js';
import type { Bytes, Floats, Ints } from './kernel-language.js';

/**
 * A kernel with a memory. Its arrays are only addresses in WebAssembly, so pass them back to the kernel or view them by
 * the methods here. The booleans of its plain functions may come as 0 and 1.
 */
export interface Workspace<Functions> {
  readonly kernel: Functions;
  floats(array: Floats, length: number): Float64Array;
  ints(array: Ints, length: number): Int32Array;
  bytes(array: Bytes, length: number): Uint8Array;
  /** The numbers as an array of the kernel. WebAssembly copies them, unless they are a view of its own memory. */
  floatsOf(numbers: Float64Array): Floats;
  intsOf(numbers: Int32Array): Ints;
  bytesOf(numbers: Uint8Array): Bytes;
  /** Frees all that `work` makes in the kernel, so neither its result nor an older object may refer to any of that. */
  scratch<T>(work: () => T): T;
}

export const TOO_LARGE = 'the model is too large for the solver, which can use at most 4 GB of memory';
const REFUSED_ARRAY = /^Array buffer allocation failed|^Invalid typed array length: \d{10}/;

/** A kernel needs more memory than it can address, or than the machine gives it. */
export class OutOfMemory extends Error {
  constructor() {
    super(TOO_LARGE);
  }
}

/** Where a kernel runs as JavaScript, and outside the kernels, it is V8 that refuses an array. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof OutOfMemory || (error instanceof RangeError && REFUSED_ARRAY.test(error.message));
}

function outOfMemory(): never {
  throw new OutOfMemory();
}

interface Allocator {
  allocate(bytes: bigint): Floats;
  freeFrom(bytes: number): void;
  mostBytesUsed(): number;
  bytesUsed(): number;
}

type ArrayKind = typeof Float64Array | typeof Int32Array | typeof Uint8Array;

interface Memory {
  readonly buffer: SharedArrayBuffer;
}

/** The little of the WebAssembly API that is used; Node's types leave it out. */
interface WasmApi {
  Module: new (binary: Uint8Array) => object;
  Memory: new (size: { initial: number; maximum: number; shared: true }) => Memory;
  Instance: new (module: object, imports: object) => { readonly exports: Exports };
}

const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 16;
/** Growing a memory is slow, and a page takes no room until it is written, so each memory starts with pages to spare. */
const SPARE_PAGES = 8;
/** Making a memory costs as much as a small solve, so one of up to this size is kept for the next. */
const REUSED_BYTES = 2 ** 25;
/** JavaScript finishes this much work before WebAssembly would have started. It is counted as `open` counts it. */
const BYTES_WORTH_COMPILING = 2 ** 13;
/** V8 has optimised a loop long before it is through more data than this, so WebAssembly would not repay the copy. */
const MOST_COPIED_BYTES = 2 ** 21;

export class Kernel<Functions> {
  readonly inJavaScript: Workspace<Functions>;
  private readonly binary: () => string;
  private compiled: object | undefined;
  private reused: Workspace<Functions & Allocator> | undefined;
  private reusedIsTaken = false;
  /** What the last lasting objects gave back. */
  private returned: Workspace<Functions & Allocator> | undefined;
  private bytesAskedFor = 0;
  /**
   * The garbage collector does not count shared memory, and would let that of finished solves pile up. So each memory is
   * accompanied by an ordinary buffer of its size, which is counted but takes no room, as it is never written.
   */
  private readonly counted = new WeakMap<object, ArrayBuffer>();

  /** `source` is the kernel's entry module, and `binary` gives what the build made of it, in base64. */
  constructor(source: Functions, binary: () => string) {
    this.binary = binary;
    this.inJavaScript = {
      kernel: source,
      floats: (array, length) => (array as Float64Array).subarray(0, length),
      ints: (array, length) => (array as Int32Array).subarray(0, length),
      bytes: (array, length) => (array as Uint8Array).subarray(0, length),
      floatsOf: (numbers) => numbers,
      intsOf: (numbers) => numbers,
      bytesOf: (numbers) => numbers,
      scratch: (work) => work(),
    };
  }

  /**
   * A workspace for about so many bytes; it grows if more are needed. Like the arena's arrays, what is made in it inside
   * `withArena` lasts until that ends. One that is opened outside lasts as long as it is referred to.
   */
  open(bytes: number): Workspace<Functions> {
    if (bytes > MOST_PAGES * PAGE_BYTES) throw new OutOfMemory();
    this.bytesAskedFor += bytes;
    const cleanUps = cleanUpsOfLasting();
    if (cleanUps) return this.lend(bytes, cleanUps) ?? this.inJavaScript;
    if (this.bytesAskedFor < BYTES_WORTH_COMPILING) return this.inJavaScript;
    const fits = isArenaOpen() && bytes + (this.reused?.kernel.bytesUsed() ?? 0) <= REUSED_BYTES;
    return (fits ? this.reuse() : this.instantiate(bytes)) ?? this.inJavaScript;
  }

  /** For a few passes over arrays that JavaScript holds. Outside the arena each would pay for a new memory. */
  openIfWorthCopying(bytes: number): Workspace<Functions> {
    return bytes <= MOST_COPIED_BYTES && isArenaOpen() ? this.open(bytes) : this.inJavaScript;
  }

  private reuse(): Workspace<Functions> | undefined {
    this.reused ??= this.instantiate(0);
    const { reused } = this;
    if (!reused || this.reusedIsTaken) return reused;
    this.reusedIsTaken = true;
    atEndOfArena(() => {
      if (reused.kernel.mostBytesUsed() > REUSED_BYTES) this.reused = undefined;
      reused.kernel.freeFrom(0);
      this.reusedIsTaken = false;
    });
    return reused;
  }

  private lend(bytes: number, cleanUps: CleanUps): Workspace<Functions> | undefined {
    if (bytes > REUSED_BYTES) return this.instantiate(bytes);
    const workspace = this.returned ?? this.instantiate(bytes);
    this.returned = undefined;
    cleanUps.push(() => {
      if (!workspace || workspace.kernel.mostBytesUsed() > REUSED_BYTES) return;
      workspace.kernel.freeFrom(0);
      this.returned = workspace;
    });
    return workspace;
  }

  /** Undefined under `node --jitless`, on a processor without SIMD, and where address space is too short. */
  private instantiate(bytes: number): Workspace<Functions & Allocator> | undefined {
    const wasm = (globalThis as { WebAssembly?: WasmApi }).WebAssembly;
    if (!wasm) return undefined;
    let memory: Memory;
    try {
      this.compiled ??= new wasm.Module(Buffer.from(this.binary(), 'base64'));
      const initial = Math.min(MOST_PAGES, SPARE_PAGES + 2 * Math.ceil(bytes / PAGE_BYTES));
      memory = new wasm.Memory({ initial, maximum: MOST_PAGES, shared: true });
      this.counted.set(memory, new ArrayBuffer(bytes));
    } catch {
      return undefined;
    }
    const { exports } = new wasm.Instance(this.compiled, { env: { memory }, 'kernel-language': { outOfMemory } });
    return workspaceOf(exports, memory);
  }
}

function workspaceOf<Functions>(exports: Exports, memory: Memory): Workspace<Functions & Allocator> {
  const address = (array: Floats): number => (array as unknown as number) >>> 0;
  const kernel = withClasses(exports) as Functions & Allocator;
  // Each growth gives the memory another buffer, and the views of the earlier ones stay valid.
  const buffers = [memory.buffer];
  let size = buffers[0].byteLength;
  const bufferWith = (array: Floats, bytes: number): SharedArrayBuffer => {
    if (address(array) + bytes > size) {
      buffers.unshift(memory.buffer);
      size = buffers[0].byteLength;
    }
    return buffers[0];
  };
  const copy = (Kind: ArrayKind, numbers: Float64Array | Int32Array | Uint8Array): Floats => {
    if (buffers.includes(numbers.buffer as SharedArrayBuffer)) return numbers.byteOffset as unknown as Floats;
    const bytes = Kind.BYTES_PER_ELEMENT * numbers.length;
    const array = kernel.allocate(BigInt(bytes));
    new Kind(bufferWith(array, bytes) as never, address(array), numbers.length).set(numbers);
    return array;
  };
  return {
    kernel,
    floatsOf: (numbers) => copy(Float64Array, numbers),
    intsOf: (numbers) => copy(Int32Array, numbers),
    bytesOf: (numbers) => copy(Uint8Array, numbers),
    floats: (array, length) => new Float64Array(bufferWith(array, 8 * length), address(array), length),
    ints: (array, length) => new Int32Array(bufferWith(array, 4 * length), address(array), length),
    bytes: (array, length) => new Uint8Array(bufferWith(array, length), address(array), length),
    scratch(work) {
      const before = kernel.bytesUsed();
      try {
        return work();
      } finally {
        kernel.freeFrom(before);
      }
    },
  };
}
