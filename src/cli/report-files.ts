import { randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isStrangers } from '../files/own-files.js';
import type { Placed } from '../files/report-paths.js';
import type { JobOutput } from '../job/job.js';
import type { Solved } from '../pack/pack.js';
import type { Selection } from '../report/summary/decisions.js';
import { shortDigest } from '../results/digest.js';
import { messageOf } from './errors.js';
import { type FileOutcome, outcomeOf, outcomeOfRow } from './outcomes.js';

export type Reports = Pick<JobOutput, 'report' | 'text' | 'json'>;

/** As in the bucket, the JSON report comes last: where it exists, both reports are whole and belong together. */
export function saveReports(
  folder: string,
  reportPath: string,
  { report, text, json }: Reports,
  selection?: Selection,
): FileOutcome {
  const stem = join(folder, reportPath);
  try {
    if (lstatSync(`${stem}.json`, { throwIfNoEntry: false }) || !createFile(`${stem}.txt`, text)) {
      const strangers = [`${stem}.txt`, `${stem}.json`].find(isStrangers);
      if (strangers) throw new Error(`${strangers} is not one of our reports, and was left as it is`);
      rmSync(`${stem}.json`, { force: true });
      mkdirSync(dirname(stem), { recursive: true });
      replaceFile(`${stem}.txt`, text);
    }
    replaceFile(`${stem}.json`, json);
    return { ...outcomeOf(report, selection), reportPath };
  } catch (error) {
    return { status: 'no-report', detail: `the report could not be written: ${messageOf(error)}` };
  }
}

/**
 * Like `saveReports`, for a name that comes from a bucket or a pack. It writes through no symbolic link, which could
 * lead outside the folder, and its outcome says if the name had to be replaced.
 */
export function saveWithin(
  folder: string,
  { name, reportPath }: Placed,
  reports: Reports,
  selection?: Selection,
): FileOutcome {
  const link = findLinkedFolder(folder, reportPath);
  if (link) return { status: 'no-report', detail: `the report was not written through the link ${link}` };
  const outcome = saveReports(folder, reportPath, reports, selection);
  if (reportPath === name || outcome.status === 'no-report') return outcome;
  return { ...outcome, detail: `(saved as ${reportPath})  ${outcome.detail ?? ''}`.trimEnd() };
}

/** Saves a scenario's reports, if it has any. Its outcome is that of its row. */
export function saveScenario(
  folder: string,
  placed: Placed,
  { row, reports }: Pick<Solved, 'row' | 'reports'>,
): FileOutcome {
  const saved = reports && saveWithin(folder, placed, reports);
  if (saved?.status === 'no-report') return { ...saved, scenario: row.scenario, model: row.model };
  return { ...outcomeOfRow(row), reportPath: saved?.reportPath };
}

export function findLinkedFolder(folder: string, reportPath: string): string | undefined {
  let path = folder;
  for (const part of reportPath.split('/').slice(0, -1)) {
    path = join(path, part);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats?.isSymbolicLink() ? path : undefined;
  }
  return undefined;
}

/** The quick way to write a file that is new, in a folder that exists. Returns false in any other case. */
function createFile(path: string, contents: string): boolean {
  try {
    writeFileSync(path, contents, { flag: 'wx' });
    return true;
  } catch {
    return false;
  }
}

/** The file appears whole or not at all. A link in its place is replaced, not followed. */
export function replaceFile(path: string, contents: string): void {
  // If a run is stopped just here, the next one meets the same temporary file, and so leaves none behind.
  const temporary = temporaryBeside(path, shortDigest(path));
  try {
    if (!createFile(temporary, contents)) {
      rmSync(temporary, { force: true });
      writeFileSync(temporary, contents, { flag: 'wx' });
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Like `replaceFile`, for contents that come in pieces. */
export async function streamToFile(path: string, contents: AsyncIterable<string | Uint8Array>): Promise<void> {
  const temporary = temporaryBeside(path, randomUUID());
  try {
    await writeFile(temporary, contents);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

function temporaryBeside(path: string, id: string): string {
  return join(dirname(path), `.${id}.tmp`);
}
