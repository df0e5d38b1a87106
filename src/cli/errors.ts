export const EXIT = { ok: 0, incomplete: 1, usage: 2 } as const;

/** The command line is at fault, and nothing has been solved or uploaded. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A refused connection arrives as an AggregateError with no message.
  return error.message || (error as NodeJS.ErrnoException).code || error.name;
}
