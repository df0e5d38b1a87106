import * as z from 'zod/mini';

/** Gives a schema the description that its JSON Schema will carry. */
export function described<Schema extends z.ZodMiniType>(description: string, schema: Schema): Schema {
  z.globalRegistry.add(schema, { description });
  return schema;
}
