// All that the pipeline must know of one kind of pack. Everything else is the same for every kind.

import type { ObjectHead, ObjectStore } from '../../../aws/object-store.js';
import type { ByteSource } from '../../../formats/byte-source.js';
import type { JobOutput } from '../../../job/job.js';
import { readArchive } from '../../../pack/archive.js';
import { type Member, type PackJob, runMember } from '../../../pack/member.js';
import { isTableKey } from '../../../pack/names.js';
import type { ScenarioOutput } from '../../../pack/scenarios.js';
import type { Buckets } from '../../../results/buckets.js';
import type { HeavyReason } from '../heavy-queue.js';
import type { SolverTurn } from '../solver-turn.js';
import { openTable, tableSolver } from './table-source.js';

export interface PackToOpen {
  readonly key: string;
  readonly input: ObjectHead;
  readonly bytes: ByteSource;
  /** Given by the solver function alone. */
  readonly takeTurn?: SolverTurn['takeTurn'];
  onSkipped(name: string): void;
}

export interface OpenedPack {
  /** In order, and the same ones each time. */
  readonly members: AsyncIterable<Member>;
  /** The most members in a part. It should take the solver function a second or two. */
  readonly partMembers: number;
  /** Why every part belongs in the heavy lane. */
  readonly reason?: HeavyReason;
  /** The members get rows in the summary, but no reports. */
  readonly isRowsOnly?: boolean;
}

export type MemberOutput = Omit<JobOutput, 'json'> | ScenarioOutput;

export type SolveMember = (pack: PackJob, member: Member) => MemberOutput;

interface MemberSource {
  /**
   * Returns `undefined` if the solver function must leave the pack to the heavy one.
   *
   * @throws InputError, here or from `members`, if the pack cannot be read.
   */
  open(buckets: Buckets, pack: PackToOpen): Promise<OpenedPack | undefined>;
  /** Fetches whatever the members share, and gives the function that solves those of one part in turn. */
  solver(checkpoints: ObjectStore, key: string, input: ObjectHead): Promise<SolveMember>;
}

const ARCHIVE: MemberSource = {
  open: async (_buckets, { bytes, onSkipped }) => ({ members: readArchive(bytes, onSkipped), partMembers: 1000 }),
  solver: async () => runMember,
};

const TABLE: MemberSource = { open: openTable, solver: tableSolver };

/** `key` is that of a pack. */
export function memberSourceOf(key: string): MemberSource {
  return isTableKey(key) ? TABLE : ARCHIVE;
}
