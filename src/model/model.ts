/** Compressed columns: column j holds the entries start[j] .. start[j + 1] - 1, each row at most once. */
export interface SparseMatrix {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/**
 * Minimise or maximise cost'x + constant, subject to rowLower <= Ax <= rowUpper and columnLower <= x <= columnUpper.
 * A missing bound is -Infinity or Infinity.
 */
export interface Model {
  readonly name: string;
  readonly sense: 'minimize' | 'maximize';
  readonly constant: number;
  readonly cost: Float64Array;
  readonly matrix: SparseMatrix;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  /** 1 for each variable that must be a whole number, and 0 for the others. Absent from a linear model. */
  readonly integer?: Uint8Array;
  /** A violation below 10^-precision counts as zero. A reader sets its format's default. */
  readonly precision: number;
  /** From `readModel`: what the file may have meant otherwise. */
  readonly warnings?: readonly string[];
}
