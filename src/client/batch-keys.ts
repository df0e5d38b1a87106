// A batch is a prefix of both buckets: its models are `<batch>/<name>`, its reports `<batch>/<name>.txt` and `.json`.
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { UsageError } from '../cli/errors.js';
import type { Input } from '../cli/inputs.js';
import { folderOptions } from '../job/options.js';

export const BATCH_NAME = /^[a-z0-9][\w.-]{0,99}$/i;

export interface KeyedInput extends Input {
  readonly key: string;
  /** Only for a pack that `submit --pack` makes, which is no file on the disk. */
  readonly packed?: PackedFiles;
  /** It is uploaded only as the model of a table, and has no row in the batch. */
  readonly isUnlisted?: boolean;
}

export interface PackedFiles {
  readonly files: readonly KeyedInput[];
  /** The SHA-256 of their names and contents. */
  readonly digest: string;
}

/** Makes a name that sorts by time. Its random suffix separates two people who submit in the same second. */
export function newBatchName(): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

/**
 * Gives keys below the batch's folder, and adds the models of tables that are not among the inputs.
 *
 * Where the typed part of a path has an `inequalities` folder, the key gets one too. The stored object then
 * says by itself how it is to be read, and its report gives the same reason as `solve` does.
 */
export function assignKeys(inputs: readonly Input[]): KeyedInput[] {
  const byKey = new Map<string, KeyedInput>();
  const models = inputs.flatMap(({ model }) => (model ? [{ ...model, reportPath: '', isUnlisted: true }] : []));
  const all: readonly Omit<KeyedInput, 'key'>[] = [...inputs, ...models];
  for (const input of all) {
    // A table lies beside its model.
    const { path } = input.model ?? input;
    const key = (saysInequalities(path) && !saysInequalities(input.name) ? 'inequalities/' : '') + input.name;
    const earlier = byKey.get(key);
    if (!earlier) byKey.set(key, { ...input, key });
    else if (resolve(earlier.path) !== resolve(input.path)) {
      throw new UsageError(`${earlier.path} and ${input.path} would both become ${key}. Submit them apart.`);
    }
  }
  return [...byKey.values()];
}

export function checkBatchName(batch: string): void {
  if (!BATCH_NAME.test(batch)) {
    throw new UsageError(
      `A batch name has up to 100 letters, digits, ".", "_" and "-", and begins with a letter or digit; found "${batch}".`,
    );
  }
  if (saysInequalities(`${batch}/`)) {
    throw new UsageError(`A batch named "${batch}" would be a folder that stands for -i. Choose another name.`);
  }
}

function saysInequalities(path: string): boolean {
  return folderOptions(path).options.inequalities === true;
}
