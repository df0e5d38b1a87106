/** What the page asks of a row, and summary.csv does not. */
import type { SweepLabel } from '../brief.js';
import { statusOf } from './rows.js';
import { isInGroup } from './statuses.js';
import type { Row } from './summary.js';

/** On the page of a single table, a scenario needs no more than its own name. */
export function shownName({ name, scenario = name }: Row, isOneSweep: boolean): string {
  return isOneSweep ? scenario : name;
}

export function needsAttention(row: Row): boolean {
  return isInGroup('attention', statusOf(row), 'brief' in row ? row.brief.warnings : 0);
}

/** The same for all rows of one table on one model. */
export function tableIdOf({ sha256, table }: SweepLabel): string {
  return sha256 + table;
}
