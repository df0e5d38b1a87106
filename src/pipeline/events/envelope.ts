import { shortDigest } from '../../results/digest.js';
import type { PipelineEvent } from './schema.js';

/**
 * The fields that every event begins with. The id is a digest of the type and `identity`, so an event that is published
 * twice has the same id both times, and subscribers can drop the duplicate.
 */
export function envelope<Type extends PipelineEvent['type']>(type: Type, identity: readonly (string | undefined)[]) {
  const id = shortDigest(JSON.stringify([type, ...identity]));
  return { schemaVersion: 1, type, id, time: new Date().toISOString() } as const;
}
