/**
 * Runs the passes of kernel.ts, either as JavaScript on the model's own arrays, or as WebAssembly on copies in its
 * memory. That is about three times as fast, and needs no warming up.
 */
import type { Model } from '../model/model.js';
import { lasting } from '../runtime/arena.js';
import { Kernel, type Workspace } from '../runtime/kernel.js';
import type { Floats } from '../runtime/kernel-language.js';
import { KERNEL_BINARY } from './kernel.generated.js';
import * as source from './kernel.js';

type Source = typeof source;
type Vector = Float64Array | Int32Array;

export interface Passes {
  readonly run: Source;
  /** A pass may write only to arrays that were made here. */
  floats(length: number): Float64Array;
  ints(length: number): Int32Array;
}

export const IN_JAVASCRIPT: Passes = {
  run: source,
  floats: (length) => new Float64Array(length),
  ints: (length) => new Int32Array(length),
};

const KERNEL = new Kernel<Source>(source, KERNEL_BINARY);

/** For one check. */
export function passesFor(model: Model): Passes {
  return inWebAssembly(KERNEL.openIfWorthCopying(bytesFor(model)), model) ?? IN_JAVASCRIPT;
}

/** For many checks of models with this one's matrix, or with other values in its places. Undefined where there is no WebAssembly. */
export function lastingPassesFor(model: Model): InWebAssembly | undefined {
  const workspace = lasting(() => KERNEL.open(bytesFor(model)));
  return inWebAssembly(workspace, model);
}

function inWebAssembly(workspace: Workspace<Source>, model: Model): InWebAssembly | undefined {
  return workspace === KERNEL.inJavaScript ? undefined : new InWebAssembly(workspace, model);
}

function bytesFor({ matrix, cost, rowLower }: Model): number {
  return 12 * matrix.value.length + 110 * Math.max(cost.length, rowLower.length);
}

/** The prototype of `run`. Making its functions anew for each check would cost as much as a tiny model's check. */
const FORWARDED = Object.fromEntries(
  (Object.keys(source) as (keyof Source)[]).map((name) => [
    name,
    function (this: { readonly to: InWebAssembly }, ...given: (number | Floats)[]): unknown {
      return this.to.call(name, given);
    },
  ]),
);

function bytesOf({ buffer, byteOffset, byteLength }: Vector): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The matrix is copied once. Any other vector is copied when a check first gives it to a pass. */
class InWebAssembly implements Passes {
  readonly run: Source;
  private readonly workspace: Workspace<Source>;
  private readonly longest: number;
  /** The arrays that the kernel has, and its own name for each. Those past `lastingCount` belong to the present check. */
  private readonly known: Vector[] = [];
  private readonly inKernel: Floats[] = [];
  private knownCount = 0;
  private lastingCount = 0;
  private readonly matrix: { part: Vector; readonly copy: Vector }[] = [];
  private readonly copies: { readonly array: Floats; readonly view: Float64Array }[] = [];

  constructor(workspace: Workspace<Source>, { matrix: { start, index, value }, cost, rowLower }: Model) {
    this.workspace = workspace;
    this.longest = Math.max(cost.length, rowLower.length);
    for (const part of [start, index]) this.keepPart(part, this.ints(part.length));
    this.keepPart(value, this.floats(value.length));
    this.run = Object.assign(Object.create(FORWARDED), { to: this });
  }

  /** Brings the copy up to date with a matrix whose entries are in the same places. Says what had to change. */
  load({ matrix: { start, index, value } }: Model): 'nothing' | 'values' | 'places' {
    const [starts, indices, values] = this.matrix;
    const isCopied = (part: Vector, copy: Vector): boolean => Buffer.compare(bytesOf(part), bytesOf(copy)) === 0;
    if (start !== starts.part || index !== indices.part || value.length !== values.copy.length) return 'places';
    if (!isCopied(start, starts.copy) || !isCopied(index, indices.copy)) return 'places';
    if (value === values.part && isCopied(value, values.copy)) return 'nothing';
    this.known[this.matrix.indexOf(values)] = values.part = value;
    values.copy.set(value);
    return 'values';
  }

  /** Call before each check. */
  forgetVectors(): void {
    this.knownCount = this.lastingCount;
  }

  floats(length: number): Float64Array {
    const array = this.workspace.kernel.newFloats(length);
    return this.keep(array, this.workspace.floats(array, length));
  }

  ints(length: number): Int32Array {
    const array = this.workspace.kernel.newInts(length);
    return this.keep(array, this.workspace.ints(array, length));
  }

  /** The copy is the array that was made last. From now on, the part stands for it. */
  private keepPart(part: Vector, copy: Vector): void {
    copy.set(part);
    this.known[this.lastingCount - 1] = part;
    this.matrix.push({ part, copy });
  }

  private keep<View extends Vector>(array: Floats, view: View): View {
    this.inKernel[this.lastingCount] = array;
    this.known[this.lastingCount++] = view;
    this.forgetVectors();
    return view;
  }

  /** Runs a pass, with each vector replaced by its copy. */
  call(name: keyof Source, given: (number | Floats)[]): unknown {
    for (let k = 0; k < given.length; k++) if (typeof given[k] !== 'number') given[k] = this.find(given[k] as Vector);
    return (this.workspace.kernel[name] as CallableFunction)(...given);
  }

  private find(vector: Vector): Floats {
    const { known, inKernel, copies, workspace, longest } = this;
    for (let k = 0; k < this.knownCount; k++) if (known[k] === vector) return inKernel[k];
    const place = this.knownCount++;
    known[place] = vector;
    if (place - this.lastingCount === copies.length) {
      const array = workspace.kernel.newFloats(longest);
      copies.push({ array, view: workspace.floats(array, longest) });
    }
    const { array, view } = copies[place - this.lastingCount];
    view.set(vector);
    inKernel[place] = array;
    return array;
  }
}
