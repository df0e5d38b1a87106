/** The command line or the call is at fault, and nothing has been solved or uploaded. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A refused connection arrives as an AggregateError with no message.
  return error.message || (error as NodeJS.ErrnoException).code || error.name;
}
