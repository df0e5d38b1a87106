import { quote } from '../text.js';
import type { MpsLines } from './lines.js';

/** RHS, RANGES and BOUNDS may each hold several named sets, which are alternatives. The first is the model's. */
export class SetChoice {
  private first?: string;
  private current?: string;
  private second?: { readonly name: string; readonly offset: number };
  /** The rows or columns that the other sets give. */
  private readonly leftOut: number[] = [];

  constructor(
    private readonly section: string,
    private readonly lines: MpsLines,
  ) {}

  /** Whether the current line's entry for this row or column counts. A line without a name goes on with the set before it. */
  takes(name: string | undefined, index: number): boolean {
    this.current = name ?? this.current;
    this.first ??= this.current;
    if (this.current === this.first) return true;
    this.second ??= { name: this.current ?? '', offset: this.lines.offset(0) };
    this.leftOut.push(index);
    return false;
  }

  /** Sets that share no row or column with the first are no alternatives to it, and some readers would merge them. */
  finish(isInFirst: (index: number) => boolean, warnings: string[]): void {
    const { section, first = '', second } = this;
    if (!second) return;
    const held = `${section} holds more than one set, and only the first, ${quote(first)}, is used.`;
    if (!this.leftOut.some(isInFirst) || second.name.toLowerCase() === first.toLowerCase()) {
      const message = `${held} If ${quote(second.name)} counts too, give it the same name; if not, delete it.`;
      throw this.lines.errorAt(second.offset, 'several-sets', message);
    }
    warnings.push(held);
  }
}
