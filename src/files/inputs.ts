import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, normalize, posix, relative, resolve, sep } from 'node:path';
import { formatOfKey, SUFFIXES } from '../formats/index.js';
import { ARCHIVE_SUFFIXES, isInputKey, isPackKey, modelKeyOfTable, tableNameFor } from '../pack/names.js';
import { inNaturalOrder } from '../report/summary/natural-order.js';
import { messageOf, UsageError } from './errors.js';
import { isRunFile } from './own-files.js';
import { IGNORES_CASE, placeReports } from './report-paths.js';

export interface Input {
  /** The path as typed, followed by the way down to the file. */
  readonly path: string;
  /** The path below the typed folder, or a typed file's own name, with `/` between its parts. It names the reports. */
  readonly name: string;
  /** The path of its reports below the report folder. It equals `name`, unless `placeReports` had to replace that. */
  readonly reportPath: string;
  /** In bytes, if the file could be examined. */
  readonly size?: number;
  /** For a pack, `checkPacks` sets one of these: how many models it holds, or why it cannot be read. */
  readonly members?: number;
  readonly packError?: unknown;
  /** For a scenario table: where its model should be, unless its name tells of none. */
  readonly model?: Pick<Input, 'path' | 'name'>;
  /** Of its bytes, once they have been hashed. */
  readonly sha256?: string;
}

type Found = Omit<Input, 'reportPath'>;

export interface FoundFiles {
  /** Model files and packs, in the summary's order. */
  readonly models: Input[];
  /** Paths of the files that are not models. */
  readonly skipped: string[];
}

/** Finds the models and packs in the typed paths, following links. With `scenarios`, that table is the only input. */
export function findInputs(paths: readonly string[], reportFolder?: string, scenarios?: string): FoundFiles {
  if (scenarios !== undefined) return { models: placeReports([namedTable(paths, scenarios)]), skipped: [] };
  const found = { models: [] as Found[], skipped: [] as string[] };
  const reports = reportFolder === undefined ? undefined : resolve(reportFolder);

  function addFile({ path, name }: Found, stats: Stats | undefined): void {
    // A model that cannot be examined, such as a broken link, stays in: its report will say what is wrong.
    if (isInputKey(name) && (stats?.isFile() ?? true))
      found.models.push({ path, name, size: stats?.size, model: modelBeside(path, name) });
    else if (!isOwnReport(path, reports)) found.skipped.push(path);
  }

  function addFolder(folder: string, prefix: string, ancestors: readonly string[]): void {
    const real = realpathSync(folder);
    // A link back up the tree leads only to files that are found anyway.
    if (ancestors.includes(real)) return;
    for (const entry of listFolder(folder)) {
      const path = folder.endsWith(sep) ? folder + entry : folder + sep + entry;
      const stats = tryStat(path);
      if (stats?.isDirectory()) addFolder(path, `${prefix}${entry}/`, [...ancestors, real]);
      else addFile({ path, name: prefix + entry }, stats);
    }
  }

  for (const path of paths) {
    const stats = statTyped(path);
    if (stats.isDirectory()) addFolder(path, '', []);
    else addFile({ path, name: basename(path) }, stats);
  }
  if (found.models.length === 0) {
    throw new UsageError(
      `There are no model files in ${paths.join(', ')}. A model's name ends in ${SUFFIXES}. ` +
        `An archive's ends in ${ARCHIVE_SUFFIXES}. A scenario table of any name goes with its model and --scenarios.`,
    );
  }
  const models = placeReports(inNaturalOrder(withoutRepeats(found.models), ({ name }) => name));
  return { models, skipped: [...new Set(found.skipped.map(normalize))] };
}

function modelBeside(tablePath: string, tableName: string): Input['model'] {
  const name = modelKeyOfTable(tableName);
  return name === undefined ? undefined : { path: join(dirname(tablePath), posix.basename(name)), name };
}

function namedTable(paths: readonly string[], table: string): Found {
  const model = { path: paths[0], name: basename(paths[0]) };
  if (paths.length > 1 || !statTyped(model.path).isFile() || !formatOfKey(model.name)) {
    throw new UsageError(
      `With --scenarios, name just the one model that the table changes. Its name ends in ${SUFFIXES}.`,
    );
  }
  const stats = statTyped(table);
  if (!stats.isFile()) throw new UsageError(`--scenarios takes a table, and ${table} is not a file.`);
  return { path: table, name: tableNameFor(model.name, basename(table)), size: stats.size, model };
}

/** Whether an earlier run into the same folder has left this file. Those are not listed as skipped. */
function isOwnReport(path: string, reportFolder: string | undefined): boolean {
  const inside = reportFolder === undefined ? undefined : relative(reportFolder, path).split(sep);
  if (!inside || inside[0] === '..') return false;
  if (isRunFile(inside.join('/'))) return true;
  const stem = path.replace(/\.(txt|json)$/, '');
  const isInPack = inside.slice(0, -1).some((folder) => isPackKey(folder.replace(/\.reports$/, '')));
  return stem !== path && (isInputKey(stem) || isInPack);
}

function statTyped(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new UsageError(missing ? `${path} does not exist.` : `Cannot read ${path}: ${messageOf(error)}`);
  }
}

function tryStat(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    throw new UsageError(`Cannot list the folder ${folder}: ${messageOf(error)}`);
  }
}

/** Drops a file that was given twice, and refuses two different files of one name, whose reports would collide. */
function withoutRepeats(models: readonly Found[]): Found[] {
  const byName = new Map<string, Found>();
  for (const model of models) {
    const name = IGNORES_CASE ? model.name.toLowerCase() : model.name;
    const earlier = byName.get(name);
    if (!earlier) byName.set(name, model);
    else if (resolve(earlier.path) !== resolve(model.path)) {
      throw new UsageError(
        `${earlier.path} and ${model.path} would both write the report ${model.name}.json. ` +
          'Name a folder that holds both, or run them apart.',
      );
    }
  }
  return [...byName.values()];
}
