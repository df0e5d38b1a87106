/** The counts of a run's statuses, in the order in which they are shown. */
export function mostFrequentFirst(counts: Iterable<readonly [string, number]>): Record<string, number> {
  return Object.fromEntries([...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)));
}
