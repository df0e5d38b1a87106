/**
 * A table as it is handed to those who solve it: its layout once, and a row for each scenario, whatever the table's
 * shape. Both are plain JSON and are stored between the parts of a run, so a later release must still read these forms.
 * Every `at` is the position of a cell in its line, from 0.
 */
import type { Place } from '../../model/input-error.js';
import type { Mark } from '../sx/spelling.js';
import type { InputName } from './columns.js';

export interface TableInput extends InputName {
  readonly at: number;
  /** The line that first names it, unless that is the heading. */
  readonly line?: number;
}

export interface TableLayout {
  readonly headingLine: number;
  readonly changes: readonly TableInput[];
  /** In a wide table, the column of the scenarios' names, if there is one. */
  readonly names?: { readonly at: number; readonly heading: string };
  /** It decides numbers such as 1,234. Absent if the table leaves it in doubt. */
  readonly decimalMark?: Mark;
}

/** Why a scenario's cells cannot be matched with their headings. The line is the scenario's, unless it is given. */
export interface RowFlaw extends Partial<Place> {
  readonly code: string;
  readonly message: string;
}

export interface ScenarioRow {
  readonly name: string;
  /** The line that first names it. */
  readonly line: number;
  /** Its filled cells. One is left as text if it is not a finite number, or if its spelling still matters. */
  readonly cells: readonly (number | string)[];
  /** For each cell, its index among the layout's changes. Without this, there is one cell for each, and may be empty. */
  readonly inputs?: readonly number[];
  /** In a long table, the line of each cell. */
  readonly lines?: readonly number[];
  /** In a long or transposed table, the position of its cells. */
  readonly at?: number;
  readonly objective?: Place & { readonly cell: string };
  readonly error?: RowFlaw;
  readonly warning?: string;
}

/** A row that gives the model as it is. */
export const UNCHANGED: ScenarioRow = { name: 'unchanged', line: 0, cells: [] };
