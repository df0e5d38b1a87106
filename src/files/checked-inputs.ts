// Reads the packs among a command's inputs from this machine's disk.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type JobOutput, unsolvedJob } from '../job/job.js';
import { localPath } from '../job/options.js';
import { InputError } from '../model/input-error.js';
import { isPackKey, isTableKey } from '../pack/names.js';
import { type OpenedPack, type OpenOptions, openPack } from '../pack/open.js';
import type { PackJob, TableModel } from '../pack/pack.js';
import { type Selection, selectionWords } from '../report/summary/decisions.js';
import { messageOf } from './errors.js';
import { fileSource } from './file-source.js';
import type { FoundFiles, Input } from './inputs.js';

export interface CheckedInput extends Input {
  /** For a pack that has `members`. It may be called once. */
  readonly open?: () => Promise<OpenedPack>;
  /** For a model that a table changes: the version of it that the table has. */
  readonly bytes?: Uint8Array;
}

export interface CheckedFiles extends FoundFiles {
  readonly models: CheckedInput[];
}

/**
 * Reads each pack through once, to count its members and to find any damage before one of them is solved. Tables and
 * their models are kept as they are now, so saving them later changes nothing. An archive without a model is skipped, as
 * any other file would be, unless there is nothing else to solve.
 */
export async function checkPacks(
  { models, skipped }: FoundFiles,
  flagWords: readonly string[] = [],
  selection: Selection = {},
  traitsOf?: OpenOptions['traitsOf'],
): Promise<CheckedFiles> {
  const tableModels = new Map<string, Uint8Array>();
  const others = [...skipped];

  function modelOf({ model }: Input): TableModel | undefined {
    if (!model || !existsSync(model.path)) return undefined;
    const bytes = tableModels.get(resolve(model.path)) ?? readFileSync(model.path);
    tableModels.set(resolve(model.path), bytes);
    return { key: model.name, path: localPath(model.path), bytes };
  }

  async function check(input: Input): Promise<CheckedInput> {
    // A table's columns are chosen as it is solved. Those of other models are taken from their reports.
    const words = isTableKey(input.name) ? [...flagWords, selectionWords(selection)] : flagWords;
    const [job, source] = [jobOf(input, words), fileSource(input.path)];
    const inside: string[] = [];
    // One member to a part lets the workers share even a few slow ones.
    const opened = await openPack(job, source, {
      model: modelOf(input),
      partMembers: 1,
      traitsOf,
      onSkipped: (name) => inside.push(name),
    });
    if (opened.pack.table) return { ...input, members: opened.pack.table.total, open: async () => opened };
    let members = 0;
    for await (const part of opened.parts) members += part.members.length;
    for (const name of inside) others.push(join(input.path, name));
    return { ...input, members, open: () => openPack(job, source, { partMembers: 1 }) };
  }

  const withError = async (input: Input, packError: unknown): Promise<CheckedInput> => ({
    ...input,
    packError,
    sha256: await digestOfFile(input.path).catch(() => undefined),
  });
  const packs = new Map<Input, CheckedInput>();
  for (const input of models) {
    if (isPackKey(input.name)) packs.set(input, await check(input).catch((error) => withError(input, error)));
  }
  const checked = models.map((input) => {
    const bytes = tableModels.size > 0 && tableModels.get(resolve(input.path));
    return packs.get(input) ?? (bytes ? { ...input, bytes } : input);
  });
  if (checked.every(holdsNoModel)) return { models: checked, skipped: others };
  return {
    models: checked.filter((input) => !holdsNoModel(input)),
    skipped: others.concat(checked.filter(holdsNoModel).map(({ path }) => path)),
  };
}

function holdsNoModel({ packError }: CheckedInput): boolean {
  return packError instanceof InputError && packError.code === 'no-models';
}

export function jobOf({ name, path }: Input, flagWords: readonly string[]): PackJob {
  return { key: name, path: localPath(path), flags: { words: flagWords.join(' '), source: 'command-line' } };
}

export function unreadableReports({ name, sha256 }: Pick<Input, 'name' | 'sha256'>, error: unknown): JobOutput {
  if (error instanceof InputError) return unsolvedJob({ key: name, sha256 }, 'invalid-input', error);
  const message = `The file could not be read: ${messageOf(error)}`;
  return unsolvedJob({ key: name }, 'failed', { code: 'unreadable-file', message });
}

export async function digestOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}
