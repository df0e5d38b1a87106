// Tells the files that our commands write in a report folder from a user's own files of the same names.
import { closeSync, openSync, readSync } from 'node:fs';
import { extname } from 'node:path';
import { isDecisionsPath } from '../report/decisions/files.js';
import { SUMMARY_FILES } from './report-paths.js';

/** What `solve` keeps for its next run into the same folder. */
export const STATE_FILES = { journal: '.simplex-unfinished.jsonl', sources: '.simplex-reports.jsonl' } as const;

const START_BYTES = 256;
/** How our files begin, by their suffixes. A spreadsheet that saves a CSV file again may change its separator. */
const STARTS: Readonly<Record<string, RegExp>> = {
  '.txt': /^(?:OPTIMAL|INFEASIBLE|UNBOUNDED|INVALID INPUT|LIMIT REACHED|FAILED)\b/,
  '.json': /^\{\s*"schemaVersion": *\d+,\s*"status"/,
  '.csv': /^\ufeff?number.(?:name.status.objective.seconds|model.scenario.kind.name.value)\b/,
  '.html': /^<!doctype html>.*"Content-Security-Policy" content="default-src 'none'/s,
  '.parquet': /^PAR1/,
};

/** Whether this path below the report folder is that of a file about a whole run. */
export function isRunFile(path: string): boolean {
  return (
    isDecisionsPath(path) || [SUMMARY_FILES, STATE_FILES].some((files) => Object.values<string>(files).includes(path))
  );
}

/** Whether a file lies here that we have not written. An empty one holds nothing that could be lost. */
export function isStrangers(path: string): boolean {
  const start = Buffer.alloc(START_BYTES);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const length = readSync(file, start);
    return length > 0 && !STARTS[extname(path)].test(start.toString('utf8', 0, length));
  } catch (error) {
    return !['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
