/** One model of a pack, and the job that solves it. */
import { type Job, type JobOutput, runJob, unsolvedJob } from '../job/job.js';
import { memberKey } from './names.js';

export interface MemberError {
  readonly code: string;
  readonly message: string;
}

/** It has an `error` if the pack is sound but cannot give this member's bytes. */
export type Member = {
  /** Unique in its pack. It is a relative path, with `/` between its parts. */
  readonly name: string;
  readonly warnings?: readonly string[];
} & ({ readonly bytes: Uint8Array } | { readonly error: MemberError });

/** The pack's key and path, and the flags, upload and time limit that all of its members share. */
export type PackJob = Omit<Job, 'bytes'>;

export function memberJob(pack: PackJob, { name, warnings = [] }: Pick<Member, 'name' | 'warnings'>): PackJob {
  return {
    ...pack,
    key: memberKey(pack.key, name),
    path: memberKey(pack.path ?? pack.key, name),
    warnings: [...(pack.warnings ?? []), ...warnings],
  };
}

export function runMember(pack: PackJob, member: Member): JobOutput {
  const job = memberJob(pack, member);
  return 'error' in member ? unsolvedJob(job, 'invalid-input', member.error) : runJob({ ...job, bytes: member.bytes });
}
