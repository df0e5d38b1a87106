/** One member of a pack, and the job that it stands for. */
import { type JobOutput, runJob, unsolvedJob } from '../job/job.js';
import { memberKey } from './names.js';
import type { Member as AnyMember, PackJob } from './pack.js';

export type { MemberError, PackJob } from './pack.js';
export type Member = Exclude<AnyMember, { scenario: unknown }>;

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
