// The reports of a pack's members lie in files `P/reports/<upload>-<first>.jsonl.gz` of the results bucket.
//
// A file holds the reports of consecutive members, one a line, from the member with the number `first`. Each line is a
// JSON report, with the text report as its field `text`. The upload is part of the name, so the files of two uploads
// are never taken for each other, and no two files of one upload hold the same member.
//
// The line of a scenario also has its row of the summary, as the field `row`. Without --reports it has nothing else, and
// the files lie in `P/rows/`.
import { gunzipSync, gzipSync } from 'node:zlib';
import { pMapIterable } from 'p-map';
import type { ListedObject, NewObject, ObjectHead, ObjectStore } from '../aws/object-store.js';
import { folderOfBatch } from '../contract/batch-layout.js';
import { memberKey } from '../pack/names.js';
import { rowRestorer, rowShortener, type StoredRow } from '../pack/stored-rows.js';
import type { Report } from '../report/schema.js';
import type { SolvedRow } from '../report/summary/summary.js';
import { decodeJson, encodeJson } from './json.js';
import { isLegalKey } from './keys.js';
import { shortUploadId } from './stored-brief.js';
import type { Counts } from './stored-summary.js';

/** One upload of a pack, once it has been read to its end. */
export interface PackLabel {
  /** As `identify` gives it. */
  readonly upload: string;
  readonly inputEtag: string;
  readonly uploadId?: string;
  readonly sha256: string;
  /** The number of its members. */
  readonly total: number;
  /** Only the second release wrote this, for a table. */
  readonly modelEtag?: string;
  readonly isRowsOnly?: boolean;
}

export interface FileLabel extends PackLabel {
  /** Of the reports in this file. */
  readonly counts: Counts;
  /** How many members the job that wrote this file was given. It passed on those that have no line here. */
  readonly given: number;
  /** The first member that it passed on is too slow for the solver function. */
  readonly isNextSlow?: boolean;
  /** Its members had all failed, and `retry` has asked for its job to run again. */
  readonly isEmptied?: boolean;
  /** Only for a chain of scenarios, which must not be split: the `replay` of the first member that it passed on. */
  readonly replay?: number;
}

interface ReportFile extends ListedObject {
  /** The place in the pack of its first member, from 1. */
  readonly first: number;
}

interface Reports {
  readonly report: Report;
  readonly text: string;
}

/** What one line holds. */
type MemberResult = (Reports & { readonly row?: undefined }) | (Partial<Reports> & { readonly row: SolvedRow });

export type MemberReports = MemberResult & { readonly name: string };

const LABEL_METADATA = 'simplex-pack';
const FILE_KEY = /^(.*)\/(?:rows|reports)\/([\da-f]{32})-(\d{7})\.jsonl\.gz$/s;
const FILES_AHEAD = { concurrency: 4 };

const filesFolder = (packKey: string, isRowsOnly?: boolean): string =>
  `${folderOfBatch(packKey)}${isRowsOnly ? 'rows' : 'reports'}/`;

export function reportFileKey(
  packKey: string,
  { upload, isRowsOnly }: Pick<PackLabel, 'upload' | 'isRowsOnly'>,
  first: number,
): string {
  return `${filesFolder(packKey, isRowsOnly)}${upload}-${String(first).padStart(7, '0')}.jsonl.gz`;
}

/** Undoes `reportFileKey`. Returns `undefined` for the key of any other object. */
export function placeOfReportFile(key: string): { packKey: string; upload: string; first: number } | undefined {
  const parts = FILE_KEY.exec(key);
  return parts ? { packKey: parts[1], upload: parts[2], first: Number(parts[3]) } : undefined;
}

/** Whether the pack's key is short enough for the keys of its results. */
export function hasRoomForResults(packKey: string): boolean {
  return isLegalKey(reportFileKey(packKey, { upload: '0'.repeat(32) }, 1));
}

/** Gives the function that writes the lines of one file, in order. */
export function lineWriter(): (result: MemberResult) => Buffer {
  const shortened = rowShortener<SolvedRow>();
  return ({ report, text, row }) => Buffer.from(`${JSON.stringify({ ...report, text, row: row && shortened(row) })}\n`);
}

export function newReportFile(lines: readonly Buffer[], label: FileLabel): NewObject {
  const fitted = { ...label, uploadId: label.uploadId && shortUploadId(label.uploadId) };
  return {
    // Reports are so alike that the fastest level packs them nearly as well as any.
    body: gzipSync(Buffer.concat(lines), { level: 1 }),
    contentType: 'application/gzip',
    metadata: { [LABEL_METADATA]: encodeJson(fitted) },
  };
}

export function labelOfFile(head: ObjectHead | undefined): FileLabel | undefined {
  return decodeJson(head?.metadata[LABEL_METADATA]) as FileLabel | undefined;
}

/** The files of one upload, in the pack's order, from the member `from` on. */
export async function* listReportFiles(
  results: ObjectStore,
  packKey: string,
  label: Pick<PackLabel, 'upload' | 'isRowsOnly'>,
  from = 1,
): AsyncGenerator<ReportFile> {
  const prefix = filesFolder(packKey, label.isRowsOnly) + label.upload;
  for await (const object of results.list(prefix, reportFileKey(packKey, label, from - 1))) {
    const place = placeOfReportFile(object.key);
    if (place?.packKey === packKey) yield { ...object, first: place.first };
  }
}

/** Downloads a few files ahead. A file is unpacked only when its members are asked for, and parsed a line at a time. */
export function readReportFiles(
  results: ObjectStore,
  packKey: string,
  files: AsyncIterable<ReportFile> | Iterable<ReportFile>,
): AsyncIterable<{ readonly file: ReportFile; readonly members: Iterable<MemberReports> }> {
  const namesBegin = memberKey(packKey, '').length;
  function* membersOf(bytes: Uint8Array): Generator<MemberReports> {
    const lines = gunzipSync(bytes);
    const restored = rowRestorer<SolvedRow>();
    for (let start = 0; start < lines.length; ) {
      const end = lines.indexOf(10, start) + 1 || lines.length;
      const { text, row, ...report }: Report & { text: string; row?: StoredRow<SolvedRow> } = JSON.parse(
        lines.toString('utf8', start, end),
      );
      const scenario = row && restored(row);
      if (scenario && text === undefined) yield { name: scenario.name, row: scenario };
      else if (scenario) yield { name: scenario.name, row: scenario, report, text };
      else yield { name: report.input.key.slice(namesBegin), report, text };
      start = end;
    }
  }
  const download = async (file: ReportFile) => {
    const stored = await results.get(file.key);
    return { file, members: stored ? membersOf(stored.bytes) : [] };
  };
  return pMapIterable(files, download, FILES_AHEAD);
}
