export interface Place {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in characters. */
  readonly column?: number;
}

/** The line at a place, or a part of a long one, with nothing in it that could steer a terminal. */
export interface Excerpt {
  readonly text: string;
  /** How many spaces put a mark under the place. */
  readonly indent: number;
}

/** The input is at fault: trying again cannot help, and the message says what to change. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** Stable and kebab-case, for programs; the message is for people. */
  readonly code: string;
  readonly line?: number;
  readonly column?: number;
  readonly excerpt?: Excerpt;

  constructor(code: string, message: string, place?: Place, excerpt?: Excerpt) {
    super(message);
    this.code = code;
    this.line = place?.line;
    this.column = place?.column;
    this.excerpt = excerpt;
  }
}
