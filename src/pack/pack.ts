/** A pack holds many models in one file: an archive of them, or a table of scenarios. */
import type { ScenarioRow, TableLayout } from '../formats/scenarios/table.js';
import type { Job, JobOutput, Unfinished } from '../job/job.js';
import type { SolvedRow } from '../report/summary/summary.js';

/** The pack's key and path, and the flags and upload that all of its members share. */
export type PackJob = Omit<Job, 'bytes'>;

/** The model that a table changes. Its own flags apply where the table's say nothing. */
export type TableModel = Pick<Job, 'key' | 'bytes' | 'path' | 'flags' | 'upload'>;

/** All that is needed to solve any part of a pack. It is plain data, which can be stored or sent to another thread. */
export interface Pack {
  readonly job: PackJob;
  readonly table?: TableSetup;
}

export interface TableSetup {
  readonly layout: TableLayout;
  readonly model: TableModel;
  /** The number of its scenarios. */
  readonly total: number;
}

export interface MemberError {
  readonly code: string;
  readonly message: string;
}

/** It has an `error` if the pack is sound but cannot give this member's bytes. */
export type Member = {
  /** Unique in its pack. In an archive it is a relative path, with `/` between its parts. */
  readonly name: string;
  readonly warnings?: readonly string[];
} & ({ readonly bytes: Uint8Array } | { readonly scenario: ScenarioRow } | { readonly error: MemberError });

/** Consecutive members, which are solved together. */
export interface Part {
  /** The place in the pack of its first member, from 1. */
  readonly first: number;
  readonly members: readonly Member[];
  /** It is one model that is too large for a small job. */
  readonly isLarge: boolean;
}

/** What became of one member. */
export interface Solved extends Omit<Unfinished<never>, 'search'> {
  readonly row: SolvedRow;
  /** A scenario has them only under --reports. */
  readonly reports?: Pick<JobOutput, 'report' | 'text' | 'json'>;
  /**
   * How many members, ending with this one, the next one's plan depends on. To go on later from the next, pass those
   * to `solvePart` again, with this number as `replay`.
   */
  readonly replay: number;
}
