// Reads the packs among a command's inputs from this machine's disk.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { ByteSource } from '../formats/byte-source.js';
import { InputError } from '../model/input-error.js';
import type { Member } from '../pack/member.js';
import { isPackKey, isTableKey } from '../pack/names.js';
import type { FoundFiles, Input } from './inputs.js';

/**
 * Reads each pack through once, to count its members and to find any damage before one of them is solved. An archive
 * without a model is skipped, as any other file would be, unless there is nothing else to solve.
 */
export async function checkPacks(
  { models, skipped }: FoundFiles,
  flagWords: readonly string[] = [],
): Promise<FoundFiles> {
  const checked: Input[] = [];
  const others = [...skipped];
  for (const input of models) checked.push(isPackKey(input.name) ? await checkPack(input, flagWords, others) : input);
  if (checked.every(holdsNoModel)) return { models: checked, skipped: others };
  return {
    models: checked.filter((input) => !holdsNoModel(input)),
    skipped: others.concat(checked.filter(holdsNoModel).map(({ path }) => path)),
  };
}

function holdsNoModel({ packError }: Input): boolean {
  return packError instanceof InputError && packError.code === 'no-models';
}

async function checkPack(input: Input, flagWords: readonly string[], skipped: string[]): Promise<Input> {
  const others: string[] = [];
  let members = 0;
  try {
    if (isTableKey(input.name)) {
      // The CSV library is loaded only for a run that needs it.
      const table = await (await import('./local-tables.js')).checkTable(input, flagWords);
      return { ...input, members: table.total, table };
    }
    for await (const _ of membersOf(input, (name) => others.push(name))) members++;
  } catch (packError) {
    return { ...input, packError, sha256: await digestOfFile(input.path).catch(() => undefined) };
  }
  for (const name of others) skipped.push(join(input.path, name));
  return { ...input, members };
}

export async function* membersOf({ path }: Input, onSkipped?: (name: string) => void): AsyncGenerator<Member> {
  // The libraries for zip and tar are loaded only for a run that needs them.
  const { readArchive } = await import('../pack/archive.js');
  const file = await open(path);
  try {
    yield* readArchive(await sourceOfFile(file), onSkipped);
  } finally {
    await file.close();
  }
}

export async function sourceOfFile(file: FileHandle): Promise<ByteSource> {
  const read = async (start: number, end: number): Promise<Uint8Array> => {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
    return buffer.subarray(0, bytesRead);
  };
  return { size: (await file.stat()).size, read };
}

export async function digestOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}
