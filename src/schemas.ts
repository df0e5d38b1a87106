// The JSON Schemas that the build writes to dist/schemas. The public types come from the same definitions.
import * as z from 'zod/mini';
import { batchFinishedSchema, eventSchema, jobFinishedSchema } from './pipeline/events/schema.js';
import { reportSchema } from './report/schema.js';
import { manifestSchema } from './results/manifest.js';

const SOURCES = {
  report: reportSchema,
  manifest: manifestSchema,
  event: eventSchema,
  'job-finished': jobFinishedSchema,
  'batch-finished': batchFinishedSchema,
};

/**
 * Returns each schema with its name. The schemas describe what a parser accepts, so they allow fields that a later
 * release may add.
 */
export function jsonSchemas(): [string, object][] {
  return Object.entries(SOURCES).map(([name, schema]) => [
    name,
    { title: `simplex-batch ${name}`, ...z.toJSONSchema(schema, { io: 'input', target: 'draft-7' }) },
  ]);
}
