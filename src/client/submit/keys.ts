// Gives each file of a submission its key below the batch's folder.
import { resolve } from 'node:path';
import type { CheckedInput } from '../../files/checked-inputs.js';
import { UsageError } from '../../files/errors.js';
import { localPath } from '../../job/options.js';
import { saysInequalities } from '../names.js';

export const INEQUALITIES = 'inequalities/';

/** A file of this machine or, if its `path` is empty, one in memory. */
export interface KeyedInput extends CheckedInput {
  /** The whole key. */
  readonly key: string;
  /** For its metadata. */
  readonly flags: string;
  /** Only for a pack that `submit --pack` makes. */
  readonly packed?: PackedFiles;
  /** Why the file cannot be read. */
  readonly readError?: unknown;
  /** It is uploaded only as the model of a table, and has no row in the batch. */
  readonly isUnlisted?: boolean;
}

export interface PackedFiles {
  readonly files: readonly KeyedInput[];
  /** The SHA-256 of their names and contents. */
  readonly digest: string;
}

/**
 * It adds the models of tables that are not among the inputs.
 *
 * Where a path has an `inequalities` folder above the file's name, the key gets one too. The stored object then
 * says by itself how it is to be read, and its report gives the same reason as `solve` does.
 */
export function assignKeys(
  inputs: readonly CheckedInput[],
  folder: string,
  flagsOf: (name: string) => string,
): KeyedInput[] {
  const byKey = new Map<string, KeyedInput>();
  const models = inputs.flatMap(({ model }) => (model ? [{ ...model, reportPath: model.name, isUnlisted: true }] : []));
  const all: readonly Omit<KeyedInput, 'key' | 'flags'>[] = [...inputs, ...models];
  for (const input of all) {
    // A table lies beside its model.
    const { path } = input.model ?? input;
    const key =
      folder +
      (path && saysInequalities(localPath(path)) && !saysInequalities(input.name) ? INEQUALITIES : '') +
      input.name;
    const earlier = byKey.get(key);
    if (!earlier) byKey.set(key, { ...input, key, flags: flagsOf(input.name) });
    else if (resolve(earlier.path) !== resolve(input.path)) {
      throw new UsageError(`${earlier.path} and ${input.path} would both become ${key}. Submit them apart.`);
    }
  }
  return [...byKey.values()];
}

/** Those that an input stands for: itself, or the files in it if `submit --pack` made it. */
export function filesOf(input: KeyedInput): readonly KeyedInput[] {
  return input.packed?.files ?? [input];
}
