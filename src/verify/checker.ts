/** What the check makes from a model's matrix, and its working arrays. Models with the same matrix can share it. */
import type { Model } from '../model/model.js';
import { Lines } from './lines.js';
import type { Passes } from './passes.js';
import { AS_GOOD_AS_INFINITE } from './scales.js';

export class Checker {
  readonly run: Passes['run'];
  readonly rows: Lines;
  readonly columns: Lines;
  /** For a pass that has more than one result. */
  readonly results: Float64Array;
  /** Whether an optimum gets the test of degeneracy.ts. */
  readonly testsDegeneracy: boolean;

  /** It takes over the working arrays of an `earlier` one, which had the same passes. */
  constructor(model: Model, passes: Passes, testsDegeneracy = true, earlier?: Checker) {
    this.run = passes.run;
    this.testsDegeneracy = testsDegeneracy;
    this.rows = new Lines(model, 'rows', passes, earlier?.rows);
    this.columns = new Lines(model, 'columns', passes, earlier?.columns);
    this.results = earlier?.results ?? passes.floats(3);
  }

  /** The largest absolute value below `limit`, or 0. */
  largestOf(vector: Float64Array, limit = Infinity): number {
    return this.run.largestBelow(vector.length, vector, limit);
  }

  /** The largest side or bound, and at least 1. */
  largestLimit({ rowLower, rowUpper, columnLower, columnUpper }: Model): number {
    const largest = (limits: Float64Array) => this.largestOf(limits, AS_GOOD_AS_INFINITE);
    return Math.max(1, largest(rowLower), largest(rowUpper), largest(columnLower), largest(columnUpper));
  }
}
