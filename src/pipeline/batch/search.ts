// What the search for a page's reports goes by, and what it says of those that it does not find.
import type { Work } from './state.js';

export interface Search {
  readonly work: Work;
  /** The deadline has passed, or the batch is cancelled, so an input without a report is resolved as missing. */
  readonly overdue: boolean;
  /** When the manifest was stored, in ISO 8601. */
  readonly manifestStoredAt: string;
  /** The manifest's folder, with its trailing slash. */
  readonly folder: string;
  /** How many more reports of packs' members this step may read. The packs of a page share it. */
  rowsLeft: number;
}

export { MISSING } from '../../results/manifest-missing.js';
