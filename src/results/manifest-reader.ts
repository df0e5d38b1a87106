// The one reader of manifests, for the batch function and the client.
import type * as z from 'zod/mini';
import { toDotPath } from 'zod/v4/core';
import english from 'zod/v4/locales/en.js';
import { MANIFEST_LIMITS } from '../contract/batch-limits.js';
import type { ByteSource } from '../formats/byte-source.js';
import { sha256Hex } from './digest.js';
import { isWellFormedKey, MAX_KEY_BYTES } from './keys.js';
import { type Manifest, type ManifestInput, type ManifestSettings, manifestSchema } from './manifest.js';
import { manifestPieces, UnreadableManifest } from './manifest-pieces.js';
import { isLegalUploadId } from './upload-identity.js';

/** Reads the whole manifest, and keeps of each input only a fingerprint, to find a repeated key. */
export async function checkManifest(
  source: ByteSource,
  onInputs?: (inputs: unknown[]) => void,
): Promise<{ settings: ManifestSettings } | { error: string; outline?: object | null }> {
  if (source.size > MANIFEST_LIMITS.bytes) return { error: pastLimit(source.size, 'bytes') };
  const fingerprints: number[] = [];
  let outline: { readonly schemaVersion?: unknown } | null | undefined;
  let inputFault: string | undefined;
  let count = 0;
  try {
    for await (const piece of manifestPieces(source)) {
      if ('outline' in piece) outline = piece.outline as typeof outline;
      else onInputs?.(piece.inputs);
      for (const input of 'inputs' in piece ? piece.inputs : []) {
        if (++count > MANIFEST_LIMITS.inputs) continue;
        inputFault ??= faultInInput(input, count - 1);
        if (!inputFault) fingerprints.push(fingerprintOf((input as ManifestInput).key));
      }
    }
  } catch (error) {
    if (error instanceof UnreadableManifest) return { error: error.message };
    throw error;
  }
  if (typeof outline?.schemaVersion === 'number' && outline.schemaVersion !== 1) {
    return { error: `The manifest has schemaVersion ${outline.schemaVersion}, and this release reads only 1.` };
  }
  if (count > MANIFEST_LIMITS.inputs) return { error: pastLimit(count, 'inputs') };
  const faultInOutline = faultIn(manifestSchema, outline, []);
  const error = faultInOutline ?? inputFault ?? (await repeatedKey(source, fingerprints));
  return error ? { error, outline: faultInOutline ? undefined : outline } : { settings: outline as ManifestSettings };
}

/**
 * Holds the whole manifest in memory. One that the pipeline refuses for a single input, such as a repeated key, comes
 * with its `error`, so that its reports can still be fetched.
 */
export async function readManifest(
  source: ByteSource,
): Promise<{ manifest: Manifest; error?: string } | { manifest?: undefined; error: string }> {
  const pieces: unknown[][] = [];
  const checked = await checkManifest(source, (inputs) => pieces.push(inputs));
  const inputs = pieces.flat() as ManifestInput[];
  if (!('error' in checked)) return { manifest: { ...checked.settings, inputs } };
  const parsed = manifestSchema.safeParse(checked.outline && { ...checked.outline, inputs });
  return parsed.success ? { manifest: parsed.data, error: checked.error } : { error: checked.error };
}

/** Yields a few at a time. The manifest must have passed `checkManifest`. */
export async function* manifestInputs(source: ByteSource): AsyncGenerator<ManifestInput[]> {
  for await (const piece of manifestPieces(source)) if ('inputs' in piece) yield piece.inputs as ManifestInput[];
}

/** What the summary calls an entry of the manifest in `folder`. */
export function nameOfEntry({ key, name }: Pick<ManifestInput, 'key' | 'name'>, folder: string): string {
  return name ?? (key.startsWith(folder) ? key.slice(folder.length) : key);
}

function pastLimit(count: number, unit: keyof typeof MANIFEST_LIMITS): string {
  return `The manifest has ${count} ${unit}, and the limit is ${MANIFEST_LIMITS[unit]}. Split the batch.`;
}

function faultInInput(input: unknown, index: number): string | undefined {
  const fault = faultIn(manifestSchema.shape.inputs.def.element, input, ['inputs', index]);
  if (fault) return fault;
  const { key, uploadId = '' } = input as ManifestInput;
  if (!isWellFormedKey(key)) {
    return wrongAt(`inputs[${index}].key`, `an S3 key is well-formed Unicode of ${MAX_KEY_BYTES} bytes at most`);
  }
  if (!isLegalUploadId(uploadId)) {
    return wrongAt(`inputs[${index}].uploadId`, 'S3 returns only printable ASCII unchanged, with no space at an end');
  }
  return undefined;
}

/** The first 52 bits of the digest, which a number holds exactly. */
function fingerprintOf(key: string): number {
  return Number.parseInt(sha256Hex(key).slice(0, 13), 16);
}

/** Two keys may share a fingerprint by chance, so those that do are read again and compared. */
async function repeatedKey(source: ByteSource, fingerprints: readonly number[]): Promise<string | undefined> {
  const sorted = Float64Array.from(fingerprints).sort();
  const shared = new Set<number>();
  for (let at = 1; at < sorted.length; at++) if (sorted[at] === sorted[at - 1]) shared.add(sorted[at]);
  if (shared.size === 0) return undefined;
  const places = new Map<string, number>();
  let index = 0;
  for await (const inputs of manifestInputs(source)) {
    for (const { key } of inputs) {
      const first = places.get(key);
      if (first !== undefined) return wrongAt(`inputs[${index}].key`, `"${key}" is also the key of inputs[${first}]`);
      if (shared.has(fingerprints[index])) places.set(key, index);
      index++;
    }
  }
  return undefined;
}

const wording = { error: english().localeError };

function faultIn(schema: z.ZodMiniType, value: unknown, path: readonly PropertyKey[]): string | undefined {
  // Passing options makes a parse much slower, so only a fault is parsed with them.
  if (schema.safeParse(value).success) return undefined;
  const issue = schema.safeParse(value, wording).error?.issues[0];
  return issue && wrongAt(toDotPath([...path, ...issue.path]) || 'its top level', issue.message);
}

const wrongAt = (place: string, why: string): string => `The manifest is wrong at ${place}: ${why}.`;
