/** The events on the topic. Unless you parse with these schemas, import only their types: the values load zod. */
import * as z from 'zod/mini';
import { described } from '../../report/described.js';
import { reportSchema } from '../../report/schema.js';

const { status, objective } = reportSchema.shape;
const count = () => z.int().check(z.minimum(0));
const uploadId = described('Its simplex-upload-id metadata; "sha256:" and a digest if long.', z.optional(z.string()));

function envelopeFields<Type extends string>(type: Type, sameFor: string) {
  return {
    schemaVersion: z.literal(1),
    type: z.literal(type),
    id: described(`The same in every event about ${sameFor}.`, z.string().check(z.regex(/^[0-9a-f]{32}$/))),
    time: described('When this copy was published. Duplicates differ in it.', z.iso.datetime()),
  };
}

export const jobFinishedSchema = described(
  'Both reports of one upload are stored.',
  z.object({
    ...envelopeFields('job-finished', 'one upload with one status'),
    status,
    objective,
    error: described(
      'Why there is no verdict; null when there is one.',
      z.nullable(z.object({ code: z.string(), message: described('It may be cut short.', z.string()) })),
    ),
    warnings: described(
      'How many warnings the reports hold. Events of the first release lack it.',
      z.optional(count()),
    ),
    input: z.object({
      bucket: z.string(),
      key: described('As it is in S3: not URL-encoded.', z.string()),
      sha256: described('Of the bytes as stored; null if they were not read.', z.nullable(z.string())),
      etag: described('Absent if the file was deleted unread.', z.optional(z.string())),
      uploadId,
    }),
    reports: described(
      'A bucket and two keys. They hold the reports of the latest upload, which may be a later one by now.',
      z.object({
        bucket: z.string(),
        json: z.string(),
        text: z.string(),
        upload: described(
          "A report is this event's if it has this simplex-upload metadata and this status. The first release omits it.",
          z.optional(z.string()),
        ),
      }),
    ),
  }),
);

export const batchFinishedSchema = described(
  'A batch is closed, and its summary is stored.',
  z.object({
    ...envelopeFields('batch-finished', 'one upload of a manifest or pack with one status'),
    status: described(
      'complete: every input has its report, of whatever status. incomplete: some had none when it was closed. ' +
        'invalid-manifest: the manifest could not be read.',
      z.enum(['complete', 'incomplete', 'invalid-manifest']),
    ),
    reason: described('With incomplete: present if the batch was cancelled.', z.optional(z.literal('cancelled'))),
    batch: described("The folder that holds the manifest, or the pack's key.", z.string()),
    manifest: described(
      'The manifest, or the pack.',
      z.object({ bucket: z.string(), key: z.string(), etag: z.string(), uploadId }),
    ),
    model: described(
      'For a scenario table: the upload of its model that every row rests on. Each has an event of its own.',
      z.optional(
        z.object({ bucket: z.string(), key: z.string(), etag: z.string(), versionId: z.optional(z.string()) }),
      ),
    ),
    summary: described('A bucket and two keys.', z.object({ bucket: z.string(), csv: z.string(), html: z.string() })),
    decisions: described(
      'The files of the table of decisions, unless the batch has none.',
      z.optional(
        z.object({
          bucket: z.string(),
          prefix: described('Their keys begin with this.', z.string()),
          keys: described(
            'Absent only if they would take over 100 kB. List the prefix then.',
            z.optional(z.array(z.string())),
          ),
        }),
      ),
    ),
    notes: described(
      'The first warnings about the run as a whole, which the summary page also shows. They may be cut short.',
      z.optional(z.array(z.string())),
    ),
    total: described("The summary's rows: one for each model, in a pack or not.", count()),
    counts: described('Reports by status. A status that is absent has none.', z.record(z.string(), count())),
    missing: described('Inputs without a current report. The summary names them.', count()),
    error: described('With invalid-manifest: what is wrong.', z.optional(z.string())),
  }),
);

export const eventSchema = described(
  "The body of a message on the pipeline's topic.",
  z.discriminatedUnion('type', [jobFinishedSchema, batchFinishedSchema]),
);

export type JobFinishedEvent = z.infer<typeof jobFinishedSchema>;
export type BatchFinishedEvent = z.infer<typeof batchFinishedSchema>;
export type PipelineEvent = z.infer<typeof eventSchema>;
