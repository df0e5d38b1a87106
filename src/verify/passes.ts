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

/** For many checks of models with this one's matrix. Undefined where there is no WebAssembly. */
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

/** The matrix is copied once. Any other vector is copied when a check first gives it to a pass. */
class InWebAssembly implements Passes {
  readonly run: Source;
  private readonly workspace: Workspace<Source>;
  private readonly longest: number;
  /** The arrays that the kernel has, and its own name for each. Those past `lastingCount` belong to the present check. */
  private readonly known: Vector[] = [];
  private readonly inKernel: Floats[] = [];
  private lastingCount = 0;
  private readonly matrix: { readonly part: Vector; readonly bytes: Uint8Array; readonly copy: Uint8Array }[] = [];
  private readonly copies: { readonly array: Floats; readonly view: Float64Array }[] = [];

  constructor(workspace: Workspace<Source>, { matrix: { start, index, value }, cost, rowLower }: Model) {
    this.workspace = workspace;
    this.longest = Math.max(cost.length, rowLower.length);
    this.keepPart(workspace.intsOf(start), start);
    this.keepPart(workspace.intsOf(index), index);
    this.keepPart(workspace.floatsOf(value), value);
    const passes = Object.entries(this.workspace.kernel).map(([name, pass]: [string, CallableFunction]) => [
      name,
      (...given: (number | Floats)[]) => {
        for (let k = 0; k < given.length; k++)
          if (typeof given[k] !== 'number') given[k] = this.find(given[k] as Vector);
        return pass(...given);
      },
    ]);
    this.run = Object.fromEntries(passes);
  }

  /** Whether the copy is of this matrix, and nobody has written to that since. */
  hasMatrixOf({ matrix: { start, index, value } }: Model): boolean {
    const parts = [start, index, value];
    return this.matrix.every(({ part, bytes, copy }, k) => part === parts[k] && Buffer.compare(bytes, copy) === 0);
  }

  /** Call before each check. */
  forgetVectors(): void {
    this.known.length = this.lastingCount;
  }

  floats(length: number): Float64Array {
    const array = this.workspace.kernel.newFloats(length);
    return this.keep(array, this.workspace.floats(array, length));
  }

  ints(length: number): Int32Array {
    const array = this.workspace.kernel.newInts(length);
    return this.keep(array, this.workspace.ints(array, length));
  }

  private keepPart(copy: Floats, part: Vector): void {
    const bytes = new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
    this.matrix.push({ part: this.keep(copy, part), bytes, copy: this.workspace.bytes(copy, bytes.length) });
  }

  private keep<View extends Vector>(array: Floats, view: View): View {
    this.forgetVectors();
    this.inKernel[this.lastingCount] = array;
    this.known[this.lastingCount++] = view;
    return view;
  }

  private find(vector: Vector): Floats {
    const { known, inKernel, copies, workspace, longest } = this;
    for (let k = 0; k < known.length; k++) if (known[k] === vector) return inKernel[k];
    const place = known.push(vector) - 1;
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
