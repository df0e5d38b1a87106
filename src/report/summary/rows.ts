import type { Status } from './statuses.js';
import type { SummaryRow } from './summary.js';

export function statusOf(row: SummaryRow): Status {
  return 'brief' in row ? row.brief.status : 'missing';
}

export function messageOf(row: SummaryRow): string {
  return 'brief' in row ? (row.brief.message ?? '') : row.missing;
}
