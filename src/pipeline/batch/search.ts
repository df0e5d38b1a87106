// One step's search for the results of a page's inputs, and the limit on how much it reads.
import type { Work } from './state.js';
import type { Subject } from './subject.js';

export interface Search {
  readonly subject: Subject;
  readonly work: Work;
  /** The deadline has passed, so an input without a report is resolved as missing. */
  readonly isOverdue: boolean;
  /** How much more this step may read, in rows of a pack. The inputs of a page share it. */
  rowsLeft: number;
}

/** Reading this many values and duals of plans takes about as long as reading a row. */
export const PLAN_LINES_A_ROW = 50;
