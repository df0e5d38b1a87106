import type { SweepLabel } from '../brief.js';
import { isInGroup, type Status } from './statuses.js';
import type { Row } from './summary.js';

/** On the page of a single table, a scenario needs no more than its own name. */
export function shownName({ name, scenario = name }: Row, isOneSweep: boolean): string {
  return isOneSweep ? scenario : name;
}

export function statusOf(row: Row): Status {
  return 'brief' in row ? row.brief.status : 'missing';
}

export function needsAttention(row: Row): boolean {
  return isInGroup('attention', statusOf(row), 'brief' in row ? row.brief.warnings : 0);
}

/** The same for all rows of one table on one model. */
export function tableIdOf({ sha256, table }: SweepLabel): string {
  return sha256 + table;
}

export function messageOf(row: Row): string {
  return 'brief' in row ? (row.brief.message ?? '') : row.missing;
}

export function reportPathOf(row: Row): string | undefined {
  return 'brief' in row ? row.reportPath : undefined;
}

/** The `report` column of summary.csv. */
export function reportFileOf(row: Row): string | undefined {
  if (!('brief' in row)) return undefined;
  return row.reportPath === undefined ? row.reportFile : `${row.reportPath}.txt`;
}
