// Also compiled into the page's script, so it must run in a browser.

/** The most urgent first. */
export const STATUSES = [
  'missing',
  'failed',
  'invalid-input',
  'limit-reached',
  'infeasible',
  'unbounded',
  'optimal',
] as const;

export type Status = (typeof STATUSES)[number];

/** What the table can be filtered by: a status, any status with `warnings`, or all that is not plainly optimal. */
export type Group = Status | 'warnings' | 'attention';

/** A row without a model has no sense. */
export const SENSES = [undefined, 'minimize', 'maximize'] as const;

export function isInGroup(group: string, status: Status, warnings: number): boolean {
  if (group === 'attention') return status !== 'optimal' || warnings > 0;
  return group === 'warnings' ? warnings > 0 : group === status;
}

export const LABELS: Record<Group, string> = {
  attention: 'Need attention',
  missing: 'Missing',
  failed: 'Failed',
  'invalid-input': 'Invalid input',
  'limit-reached': 'Limit reached',
  infeasible: 'Infeasible',
  unbounded: 'Unbounded',
  optimal: 'Optimal',
  warnings: 'With warnings',
};
