export { messageOf, UsageError } from '../files/errors.js';

export const EXIT = { ok: 0, incomplete: 1, usage: 2 } as const;
