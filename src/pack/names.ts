/** A pack reads as a folder, whose files are its members. */
import { formatOfKey } from '../formats/index.js';
import type { Row } from '../report/summary/summary.js';

const ARCHIVE_SUFFIX = /\.(?:zip|tar|tar\.gz|tgz)$/i;
const TABLE_SUFFIX = /\.scenarios\.(?:csv|csv\.gz|xlsx)$/i;
const SUBMITTED_PACK = /(?<=^|\/)simplex-pack-[\da-f]+\.tgz$/;

/** For messages: how an archive's name may end. */
export const ARCHIVE_SUFFIXES = '.zip, .tar, .tar.gz or .tgz';

export function isArchiveKey(key: string): boolean {
  return ARCHIVE_SUFFIX.test(key);
}

/** Whether the key is that of a scenario table, whose members are its rows. */
export function isTableKey(key: string): boolean {
  return TABLE_SUFFIX.test(key);
}

export function isPackKey(key: string): boolean {
  return isArchiveKey(key) || isTableKey(key);
}

/** `plan.lp.scenarios.csv` and `plan.lp.ANY.scenarios.csv` change the `plan.lp` in their own folder. */
export function modelKeyOfTable(key: string): string | undefined {
  if (!isTableKey(key)) return undefined;
  let model = key.replace(TABLE_SUFFIX, '');
  while (!formatOfKey(model)) {
    const dot = model.lastIndexOf('.');
    if (dot <= model.lastIndexOf('/')) return undefined;
    model = model.slice(0, dot);
  }
  return model;
}

/** The name under which a file of any name is a table of this model. */
export function tableNameFor(modelName: string, fileName: string): string {
  if (modelKeyOfTable(fileName) === modelName) return fileName;
  const suffix = /\.(?:gz|xlsx)$/i.exec(fileName)?.[0].toLowerCase().replace('.gz', '.csv.gz') ?? '.csv';
  // Without dots, no part of the label can be taken for a model's suffix, unless the whole label is one.
  const label = fileName
    .replace(/(?:(?:^|\.)scenarios)?\.(?:(?:csv|tsv|txt)(?:\.gz)?|xlsx)$/i, '')
    .replaceAll('.', '-');
  const name = `${modelName}.${label}.scenarios${suffix}`;
  return label !== '' && modelKeyOfTable(name) === modelName ? name : `${modelName}.scenarios${suffix}`;
}

/** Whether the key is that of a model or of a pack. */
export function isInputKey(key: string): boolean {
  return formatOfKey(key) !== undefined || isPackKey(key);
}

/** The name of a pack that `submit --pack` makes. `id` is in hexadecimal. */
export function submittedPackName(id: string): string {
  return `simplex-pack-${id}.tgz`;
}

export function isSubmittedPack(key: string): boolean {
  return SUBMITTED_PACK.test(key);
}

/**
 * The key that a member's reports give. A pack that `submit --pack` made stands for files in its own folder, so its
 * members have the keys that they would have had as files.
 */
export function memberKey(packKey: string, name: string): string {
  return isSubmittedPack(packKey) ? packKey.replace(SUBMITTED_PACK, '') + name : `${packKey}/${name}`;
}

/** What a summary calls a member. A pack without a name is no folder: its members stand beside the files. */
export function nameInSummary(packName: string, member: string): string {
  return packName === '' ? member : `${packName}/${member}`;
}

/** A member's row, in a summary that calls its pack `packName`. A table's model lies in the table's folder. */
export function rowInSummary<Named extends Row>(packName: string, row: Named): Named {
  const model = row.model && packName.slice(0, packName.lastIndexOf('/') + 1) + row.model;
  return packName === '' ? row : { ...row, name: nameInSummary(packName, row.name), model };
}

/**
 * The name of the member that an archive stores under `path`, as unzip would extract it: relative, with `/` between its
 * parts, and without "." and "..". Returns `undefined` for the files in which macOS keeps other files' attributes.
 */
export function memberName(path: string): string | undefined {
  const parts = path
    .replace(/^[a-z]:(?=[/\\])/i, '')
    .split(/[/\\]/)
    .filter((part) => part !== '' && part !== '.' && part !== '..');
  return parts.includes('__MACOSX') || (parts.at(-1) ?? '._').startsWith('._') ? undefined : parts.join('/');
}
