/** What became of a batch. */
import type { Brief } from '../brief.js';
import type { Nonzeros, Plan } from '../decisions/plan.js';
import type { Decisions } from './decisions.js';

interface Named {
  readonly name: string;
  /** For a scenario: its name exactly as its table writes it. */
  readonly scenario?: string;
  /** For a scenario: the name that its model would have in the same summary. */
  readonly model?: string;
}

export interface SolvedRow extends Named {
  /**
   * The path of its reports from the summary's folder, without `.txt` or `.json`, and not URL-encoded. A member of a
   * pack in the bucket has none.
   */
  readonly reportPath?: string;
  /** For such a member: the path of the file that holds its report among others. */
  readonly reportFile?: string;
  readonly brief: Brief;
  /** Its cells in the further columns of summary.csv. */
  readonly decisions?: Decisions;
  readonly plan?: Plan;
  readonly changes?: Changes;
  /** Only on the first row of a scenario table. */
  readonly table?: TableFacts;
}

/** A scenario's filled cells, by its table's headings. A value may be 0 or infinite. At most 1,000 are kept. */
export interface Changes extends Nonzeros {
  /** How many there are. */
  readonly count: number;
  /** Its cell in the column `objective`. */
  readonly objective?: string;
}

/** What holds for a whole table, and so is said once. */
export interface TableFacts {
  readonly warnings: readonly string[];
  /** The model as it is. */
  readonly base?: Pick<Brief, 'status' | 'objective'> & {
    readonly plan?: Plan;
    /** Its own number for each heading that has just one. A value may be 0 or infinite. */
    readonly inputs?: Nonzeros;
  };
}

export interface MissingRow extends Named {
  /** Why it has no report. */
  readonly missing: string;
}

/** One model or scenario of a batch, by every route. */
export type Row = SolvedRow | MissingRow;

/**
 * Gives the rows in order, a few at a time, and the same rows at each call. They are read several times, so that they
 * need never be in memory together. Plans can be far larger than their rows, so the source may leave them out once it
 * has given `planLines` values and duals.
 */
export type RowSource = (planLines?: number) => AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>;

/** What the page says besides the rows. */
export interface About {
  readonly title: string;
  /** ISO 8601. */
  readonly writtenAt: string;
  /** Something to say above the totals, such as that the batch was closed at its deadline. */
  readonly notice?: string;
  /** Files that were left out because they are not models. */
  readonly skipped: readonly string[];
}
