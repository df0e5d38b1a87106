// The reports of a pack's members lie in files `P/reports/<upload>-<first>.jsonl.gz` of the results bucket.
//
// A file holds the reports of consecutive members, one a line, from the member with the number `first`. Each line is a
// JSON report, with the text report as its field `text`. The upload is part of the name, so the files of two uploads
// are never taken for each other, and no two files of one upload hold the same member.
//
// The line of a scenario also has its row of the summary, as the field `row`. Without --reports it has nothing else, and
// the files lie in `P/rows/`.
import { gunzipSync, gzipSync } from 'node:zlib';
import pMap, { pMapIterable } from 'p-map';
import type { ListedObject, ObjectHead, ObjectStore } from '../aws/object-store.js';
import { folderOfBatch } from '../contract/batch-layout.js';
import { isTableKey, memberKey } from '../pack/names.js';
import type { Brief } from '../report/brief.js';
import type { Report } from '../report/schema.js';
import type { Decisions } from '../report/summary/decisions.js';
import { rowRestorer, rowShortener, type StoredRow } from './compact-rows.js';
import { parseJson } from './json.js';
import { isLegalKey } from './keys.js';
import { shortUploadId } from './stored-brief.js';
import { type Counts, storedSummary } from './stored-summary.js';

/** One upload of a pack, once it has been read to its end. */
export interface PackLabel {
  /** As `identify` gives it. */
  readonly upload: string;
  readonly inputEtag: string;
  readonly uploadId?: string;
  readonly sha256: string;
  /** The number of its members. */
  readonly total: number;
  /** These two are for a table. */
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
}

interface ReportFile extends ListedObject {
  readonly upload: string;
  /** The place in the pack of its first member, from 1. */
  readonly first: number;
}

interface Reports {
  readonly report: Report;
  readonly text: string;
}

interface Row {
  readonly name: string;
  readonly brief: Brief;
  readonly decisions?: Decisions;
}

/** What one line holds. */
export type MemberResult = (Reports & { readonly row?: undefined }) | (Partial<Reports> & { readonly row: Row });

export type MemberReports = MemberResult & { readonly name: string };

export interface PackProgress extends PackLabel {
  readonly counts: Counts;
  /** When each file was stored, in milliseconds since the epoch, and how many reports it holds. */
  readonly files: readonly { readonly storedAt: number; readonly reports: number }[];
  readonly lastReportAt: number;
}

const LABEL_METADATA = 'simplex-pack';
const FILE_KEY = /^(.*)\/(?:rows|reports)\/([\da-f]{32})-(\d{7})\.jsonl\.gz$/s;
const FILES_AHEAD = { concurrency: 4 };
const HEADS_AT_ONCE = { concurrency: 16 };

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
export function lineWriter(): (result: MemberResult) => string {
  const shortened = rowShortener<Row>();
  return ({ report, text, row }) => `${JSON.stringify({ ...report, text, row: row && shortened(row) })}\n`;
}

export function newReportFile(lines: readonly string[], label: FileLabel): Parameters<ObjectStore['replace']>[2] {
  const fitted = { ...label, uploadId: label.uploadId && shortUploadId(label.uploadId) };
  return {
    // Reports are so alike that the fastest level packs them nearly as well as any.
    body: gzipSync(Buffer.concat(lines.map((line) => Buffer.from(line))), { level: 1 }),
    contentType: 'application/gzip',
    metadata: { [LABEL_METADATA]: Buffer.from(JSON.stringify(fitted)).toString('base64url') },
  };
}

export function labelOfFile(head: ObjectHead | undefined): FileLabel | undefined {
  return parseJson(Buffer.from(head?.metadata[LABEL_METADATA] ?? '', 'base64url').toString()) as FileLabel | undefined;
}

export function countReports(counts: Counts): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}

/** The files of one upload, in the pack's order, from the member `from` on. Without an upload, those of all. */
export async function* listReportFiles(
  results: ObjectStore,
  packKey: string,
  of?: string | Pick<PackLabel, 'upload' | 'isRowsOnly'>,
  from = 1,
): AsyncGenerator<ReportFile> {
  if (!hasRoomForResults(packKey)) return;
  const upload = typeof of === 'object' ? of.upload : of;
  // One upload's files all lie in the same folder.
  for (const isRowsOnly of typeof of === 'object' ? [of.isRowsOnly] : isTableKey(packKey) ? [true, false] : [false]) {
    const folder = filesFolder(packKey, isRowsOnly);
    const after = upload && reportFileKey(packKey, { upload, isRowsOnly }, from - 1);
    for await (const object of results.list(folder + (upload ?? ''), after)) {
      const place = placeOfReportFile(object.key);
      if (place?.packKey === packKey) yield { ...object, upload: place.upload, first: place.first };
    }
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
    const restored = rowRestorer<Row>();
    for (let start = 0; start < lines.length; ) {
      const end = lines.indexOf(10, start) + 1 || lines.length;
      const { text, row, ...report }: Report & { text: string; row?: StoredRow<Row> } = JSON.parse(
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

/**
 * The progress of each upload that has stored a file. There are several only while one upload replaces another, or if a
 * write for an earlier upload reached S3 late. So the summary's upload comes first, and then the one with the newest
 * file. Each costs one HEAD request for each of its files.
 */
export async function* progressOfUploads(results: ObjectStore, packKey: string): AsyncGenerator<PackProgress> {
  const listed: ReportFile[] = [];
  for await (const file of listReportFiles(results, packKey)) listed.push(file);
  listed.sort((a, b) => b.storedAt - a.storedAt);
  const uploads = new Set(listed.map(({ upload }) => upload));
  const summary = uploads.size > 1 ? await storedSummary(results, packKey) : undefined;
  for (const upload of summary ? new Set([summary.upload, ...uploads]) : uploads) {
    const own = listed.filter((file) => file.upload === upload);
    const progress = await progressOfFiles(results, own);
    if (progress) yield progress;
  }
}

/** `own` has the files of one upload, the newest first. */
async function progressOfFiles(results: ObjectStore, own: readonly ReportFile[]): Promise<PackProgress | undefined> {
  const labels = await pMap(own, async ({ key }) => labelOfFile(await results.head(key)), HEADS_AT_ONCE);
  const counts: Record<string, number> = {};
  for (const [status, count] of labels.flatMap((label) => Object.entries(label?.counts ?? {}))) {
    counts[status] = (counts[status] ?? 0) + count;
  }
  const files = own.map(({ storedAt }, at) => ({ storedAt, reports: countReports(labels[at]?.counts ?? {}) }));
  const label = labels.find((found) => found !== undefined);
  return label && { ...label, counts, files, lastReportAt: own[0].storedAt };
}
