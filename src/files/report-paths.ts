// Chooses where reports are saved below the report folder. A name comes from a key or a manifest and may be any text,
// so it must never be able to lead outside that folder.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { summaryKeysIn } from '../contract/batch-layout.js';
import { isInputKey, isTableKey, nameInSummary } from '../pack/names.js';
import { sha256Hex } from '../results/digest.js';

/** The usual file systems of macOS and Windows take `a.sx.json` and `A.SX.json` for one file. */
export const IGNORES_CASE = process.platform === 'darwin' || process.platform === 'win32';

export const SUMMARY_FILES = summaryKeysIn('');

/**
 * File systems allow 255 bytes in each part of a path, and macOS allows 1,024 in all. These limits leave room for the
 * suffix and the report folder.
 */
const MAX_PART_BYTES = 250;
const MAX_PATH_BYTES = 800;
const KEPT_CHARACTERS = 100;
const REFUSED_ON_WINDOWS = /[\\<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;

/**
 * Gives each item a `reportPath` of its own, which is normally its name. A name is replaced if it is absolute, has an
 * empty, "." or ".." part, is too long, is not a valid file name, or would collide with another item's reports or the
 * summary. The replacement is `_<end of the name>~<digest>`, directly in the report folder.
 */
export function placeReports<Item extends { readonly name: string }>(
  items: readonly Item[],
): (Item & { readonly reportPath: string })[] {
  const files = new Set<string>(Object.values(SUMMARY_FILES));
  const folders = new Set<string>();

  function claim(path: string): boolean {
    const stem = asStored(path);
    const own = [`${stem}.txt`, `${stem}.json`];
    const above = [...stem.matchAll(/\//g)].map(({ index }) => stem.slice(0, index));
    if (own.some((file) => files.has(file) || folders.has(file)) || above.some((one) => files.has(one))) return false;
    for (const file of own) files.add(file);
    for (const folder of above) folders.add(folder);
    return true;
  }

  // Usable names are reserved first, so that no substitute can take the path of one.
  const keepsName = items.map(({ name }) => isUsable(name) && claim(name));
  return items.map((item, index) => ({
    ...item,
    reportPath: keepsName[index] ? item.name : substitutePath(item.name, claim),
  }));
}

/** A manifest may give an input any name, so only its key tells its kind. A local file's name is its key. */
export interface Named {
  readonly name: string;
  readonly key?: string;
}

/** The name of a row of the summary, and where its reports go. */
export interface Placed {
  readonly name: string;
  readonly reportPath: string;
}

export type PlaceMember = (pack: Placed & Named, member: string) => Placed;

/**
 * Returns a function that places the members of the packs among `placed`, each as if its pack were a folder. A pack
 * without a name is no folder: its members stand beside the other items.
 *
 * In `out` a file may stand where a pack's folder would, as the pack itself does under `--out .`. The folder is then
 * `<pack>.reports`.
 *
 * An archive's names differ from one another, so they need to be remembered only where the file system ignores case.
 * The scenarios that release 0.2 stored may share a name, and then the later ones get a number: `dear`, then `dear~2`.
 */
export function memberPlaces(placed: readonly Placed[], out?: string): PlaceMember {
  const taken = new Set(placed.map(({ reportPath }) => asStored(reportPath)));
  const copies = new Map<string, number>();

  function claim(path: string, remembers: boolean): boolean {
    const stem = asStored(path);
    if (taken.has(stem) || hasFolderNamedAsReport(stem)) return false;
    if (remembers) taken.add(stem);
    return true;
  }

  const folders = new Map<string, string>();
  function folderOf({ reportPath }: Placed): string {
    const folder = folders.get(reportPath) ?? reportPath + (out && isFile(join(out, reportPath)) ? '.reports' : '');
    folders.set(reportPath, folder);
    return folder;
  }

  return (pack, member) => {
    const name = nameInSummary(pack.name, member);
    const path = nameInSummary(pack.name && folderOf(pack), member);
    const isScenario = isTableKey(pack.key ?? pack.name);
    const copy = (copies.get(name) ?? 0) + 1;
    if (isScenario) copies.set(name, copy);
    const number = copy > 1 ? `~${copy}` : '';
    const isFree = (wanted: string): boolean => claim(wanted, IGNORES_CASE || isScenario);
    // Any folder in a scenario's name that ends as a report does could be another scenario's report.
    const mayCollide = isScenario && /\.(?:txt|json)\//i.test(member);
    const keepsName = !mayCollide && isUsable(path + number) && isFree(path + number);
    return { name, reportPath: keepsName ? path + number : substitutePath(name + number, isFree) };
  };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function hasFolderNamedAsReport(path: string): boolean {
  const folders = path.split('/').slice(0, -1);
  return (
    Object.values<string>(SUMMARY_FILES).includes(folders[0]) ||
    folders.some((folder) => isInputKey(/^(.*)\.(?:txt|json)$/s.exec(folder)?.[1] ?? ''))
  );
}

function substitutePath(name: string, claim: (path: string) => boolean): string {
  const readable = name.slice(-KEPT_CHARACTERS).replace(/[^\w.-]/g, '_');
  for (let attempt = 0; ; attempt++) {
    const digest = sha256Hex(`${attempt} ${name}`).slice(0, 12);
    const path = `_${readable}~${digest}`;
    if (claim(path)) return path;
  }
}

/** Two paths lead to one file if this makes them equal. */
function asStored(path: string): string {
  return IGNORES_CASE ? path.normalize().toLowerCase() : path;
}

export function isUsable(name: string): boolean {
  // Half a surrogate pair has no UTF-8 form, so two different names with one could become the same file.
  if (Buffer.byteLength(name) > MAX_PATH_BYTES || name.includes('\0') || /\p{Cs}/u.test(name)) return false;
  // A backslash is a separator to Windows, and to a browser that follows the summary's links.
  if (name.split(/[/\\]/).some((part) => part === '' || part === '.' || part === '..')) return false;
  return name
    .split('/')
    .every(
      (part) =>
        Buffer.byteLength(part) <= MAX_PART_BYTES && !(process.platform === 'win32' && REFUSED_ON_WINDOWS.test(part)),
    );
}
