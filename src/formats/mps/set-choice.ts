import { quote } from '../text.js';

/** RHS, RANGES and BOUNDS may each hold several named sets, which are alternatives. The first is the model's. */
export class SetChoice {
  private readonly section: string;
  private readonly warnings: string[];
  private first?: string;
  private current?: string;
  private warned = false;

  constructor(section: string, warnings: string[]) {
    this.section = section;
    this.warnings = warnings;
  }

  /** Whether a line of that set counts. A line without a name goes on with the set before it. */
  takes(name: string | undefined): boolean {
    this.current = name ?? this.current;
    this.first ??= this.current;
    if (this.current === this.first) return true;
    if (!this.warned) {
      this.warnings.push(
        `${this.section} holds more than one set. Only the first, ${quote(this.first ?? '')}, is used; ` +
          `${quote(this.current ?? '')} and any others are left out.`,
      );
    }
    this.warned = true;
    return false;
  }
}
