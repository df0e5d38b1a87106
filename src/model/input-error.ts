export interface Place {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in characters. */
  readonly column?: number;
}

/** The input is at fault: trying again cannot help, and the message says what to change. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** Stable and kebab-case, for programs; the message is for people. */
  readonly code: string;
  readonly line?: number;
  readonly column?: number;

  constructor(code: string, message: string, place?: Place) {
    super(message);
    this.code = code;
    this.line = place?.line;
    this.column = place?.column;
  }
}
