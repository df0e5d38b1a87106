/** The manifest lists a batch's inputs. Unless you parse with the schema, import only its type: the value loads zod. */
import * as z from 'zod/mini';
import { DECISION_FORMS } from '../formats/flags.js';
import { described } from '../report/described.js';

const input = z.object({
  key: described('In the input bucket.', z.string().check(z.minLength(1))),
  name: described('What the summary calls it. Default: the key, less the batch folder.', z.optional(z.string())),
  sha256: described(
    'Of the bytes as stored, in hexadecimal. With it, only a report on these bytes counts.',
    z.optional(z.string().check(z.regex(/^[0-9a-f]{64}$/))),
  ),
  uploadId: described(
    "The object's simplex-upload-id metadata, in printable ASCII. With it, only a report on that upload counts.",
    z.optional(z.string()),
  ),
  members: described('For a pack: how many models it holds. It serves only to show progress.', z.optional(z.int())),
  without: described(
    'For a pack: the names of members that the batch leaves out. They get no row.',
    z.optional(z.array(z.string())),
  ),
  missing: described(
    'Why this input will not be uploaded. The batch does not wait for it, and the summary gives this reason.',
    z.optional(z.string().check(z.minLength(1))),
  ),
});

const globs = () => z.optional(z.array(z.string().check(z.minLength(1))));

export const manifestSchema = described(
  'The inputs of one batch.',
  z.object({
    schemaVersion: z.literal(1),
    deadline: described(
      'When the batch is closed, finished or not. Default: when no report has come for 24 hours.',
      z.optional(z.iso.datetime({ offset: true })),
    ),
    skipped: described(
      'Files that were left out as no models; the summary lists them.',
      z.optional(z.array(z.string())),
    ),
    values: described('Globs: summary.csv gets a column value:NAME for each variable that one matches.', globs()),
    duals: described('Likewise for rows, and columns dual:NAME.', globs()),
    decisions: described('The form of the table of decisions. Default: parquet.', z.optional(z.enum(DECISION_FORMS))),
    reuse: described(
      "Whether an upload that this batch's last summary counted may count again. Default: only if the manifest is " +
        'stored after new uploads, or the entry gives its sha256 or uploadId.',
      z.optional(z.boolean()),
    ),
    inputs: z.array(input),
  }),
);

export type Manifest = z.infer<typeof manifestSchema>;
export type ManifestInput = Manifest['inputs'][number];
export type ManifestSettings = Omit<Manifest, 'inputs'>;
