import { InputError } from '../model/input-error.js';

/**
 * What one part may hold, so that it takes a second or two. A table's plans depend on where it is cut, wherever several
 * are optimal. So a change here changes users' decisions.
 */
export const PART_LIMITS = {
  members: 1000,
  /** No more than the pipeline's solver function takes as one job. */
  bytes: 4 * 2 ** 20,
  /** About what a table's cell takes in a stored part. */
  bytesOfCell: 24,
  scenarios: { least: 25, most: 5000, mostWithReports: 1000, mostToSearch: 25 },
  /** A scenario's work grows with its model's entries: the rows, variables and nonzeros. */
  entries: 2_000_000,
} as const;

/** What one pack may hold. The limits count the archives inside it too. */
export const PACK_LIMITS = {
  members: 1_000_000,
  /** Models, other files and folders. macOS adds an entry for each file. */
  entries: 4_000_000,
  unpackedBytes: 4 * 2 ** 30,
  /** How many archives may lie one within another, the outermost included. */
  nesting: 3,
} as const;

export type PackLimits = { readonly [Name in keyof typeof PACK_LIMITS]: number };

const UNITS: Record<keyof PackLimits, string> = {
  members: 'models',
  entries: 'files and folders',
  unpackedBytes: 'bytes after unpacking',
  nesting: 'levels of archives, one within another',
};

export class PastPackLimit extends InputError {
  constructor(name: keyof PackLimits, limit: number) {
    super('too-large', `The archive holds more than the limit of ${limit} ${UNITS[name]}. Split it into several.`);
  }
}

/** Counts what a pack is found to hold, and throws as soon as that passes a limit. */
export class PackBudget {
  constructor(
    readonly limits: PackLimits,
    private readonly used = { members: 0, entries: 0, unpackedBytes: 0 },
  ) {}

  spend(name: keyof PackBudget['used'], amount: number): void {
    this.used[name] += amount;
    if (this.used[name] > this.limits[name]) throw new PastPackLimit(name, this.limits[name]);
  }

  copy(): PackBudget {
    return new PackBudget(this.limits, { ...this.used });
  }

  catchUpWith(copy: PackBudget): void {
    Object.assign(this.used, copy.used);
  }
}
