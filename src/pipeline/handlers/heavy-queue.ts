// The messages that pass a job to the heavy function.
import * as z from 'zod/mini';
import { messageBody } from '../../aws/queue.js';
import { parseJson } from '../../results/json.js';
import { SEQUENCER } from '../../results/notifications.js';

const VERSION = 1;

/** Every version must keep these two fields: they are enough to report a dead letter. */
const anyVersion = z.object({ simplexJob: z.number(), key: z.string() });

/** Why the solver function passed a job on. Only the first release sends the last two. */
export const heavyReason = z.enum(['large', 'slow', 'fault', 'crashed', 'redelivered', 'batch-out-of-time']);

export type HeavyReason = z.infer<typeof heavyReason>;

const heavyJob = z.object({
  key: z.string(),
  etag: z.optional(z.string()),
  versionId: z.optional(z.string()),
  sequencer: z.optional(z.string().check(z.regex(SEQUENCER))),
  uploadedAt: z.optional(z.number()),
  queuedAt: z.optional(z.number()),
  upload: z.optional(z.string()),
  isReminder: z.optional(z.boolean()),
  reason: heavyReason,
  /** Which invocation of the heavy function this is for the job, counted from 1. */
  hop: z.int().check(z.minimum(1)),
  /** Whether a delivery of any earlier message for this job failed. */
  redelivered: z.boolean(),
});

export type HeavyJob = z.infer<typeof heavyJob>;

const REASONS: Record<HeavyReason, string> = {
  large: 'the file is large',
  slow: 'it needed more than a few seconds',
  fault: 'the solver stopped on a fault',
  crashed: 'it crashed the solver function',
  redelivered: 'a first try, in a batch with other files, did not finish',
  'batch-out-of-time': 'its batch ran out of time',
};

/** A sentence for the report of a job that was given up. */
export function whyInHeavyLane({ reason }: { readonly reason?: HeavyReason }): string {
  return `It went to the heavy function${reason ? ` because ${REASONS[reason]}` : ''}.`;
}

export function heavyMessage(job: HeavyJob): string {
  return messageBody({ simplexJob: VERSION, ...job });
}

/** Returns `undefined` if the message is damaged or of another version. */
export function readHeavyMessage(body: string): HeavyJob | undefined {
  const message = parseJson(body);
  return anyVersion.safeParse(message).data?.simplexJob === VERSION ? heavyJob.safeParse(message).data : undefined;
}

export function keyOfHeavyMessage(body: string): string | undefined {
  return anyVersion.safeParse(parseJson(body)).data?.key;
}
