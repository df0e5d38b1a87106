import type { Status } from './statuses.js';
import type { Row } from './summary.js';

export function statusOf(row: Row): Status {
  return 'brief' in row ? row.brief.status : 'missing';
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
