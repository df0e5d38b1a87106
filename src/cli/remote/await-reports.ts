import { setTimeout as sleep } from 'node:timers/promises';
import { GetObjectCommand, HeadObjectCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import pMap from 'p-map';
import { reportKeys } from '../../pipeline/keys.js';
import { METADATA } from '../../pipeline/settings.js';
import type { Report } from '../../report/schema.js';
import { messageOf } from '../errors.js';
import { printNote } from '../outcomes.js';
import type { Reports } from '../report-files.js';
import { adviceFor } from './aws-errors.js';
import type { Deployment } from './deployment.js';
import { PARALLEL_REQUESTS, type Upload } from './upload.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 5_000;
const NOTE_EVERY_MS = 30_000;

export interface WaitOptions {
  /** What the keys of all the uploads begin with. */
  readonly prefix: string;
  /** Give up when no report has come for this long. */
  readonly patienceMs: number;
  readonly onReports: (upload: Upload, reports: Reports) => void;
  readonly onMissing: (upload: Upload, reason: string) => void;
}

/** Calls one of the two callbacks once for each upload. It watches by listing: one request covers 500 models. */
export async function awaitReports(
  deployment: Deployment,
  uploads: readonly Upload[],
  { prefix, patienceMs, onReports, onMissing }: WaitOptions,
): Promise<void> {
  const pending = new Map(uploads.map((upload) => [reportKeys(upload.key).json, upload]));
  /** ETags of reports on other uploads of the same keys, which need not be read again. */
  const outdated = new Set<string>();
  let lastFault = '';
  let lastProgress = Date.now();
  let lastNote = lastProgress;

  function noteFault(error: unknown): void {
    if (adviceFor(error)) throw error;
    lastFault = ` (last fault: ${messageOf(error)})`;
  }

  async function collect({ key, etag }: Listed): Promise<void> {
    const upload = pending.get(key);
    if (!upload || outdated.has(etag)) return;
    const found = await readReports(deployment, upload);
    if (found === 'being-rewritten') return;
    if (found !== 'of-another-upload') onReports(upload, found);
    else if (await wasReplaced(deployment, upload)) onMissing(upload, 'a later upload took its place in the bucket');
    else return void outdated.add(etag);
    pending.delete(key);
    lastProgress = Date.now();
  }

  while (pending.size > 0) {
    const listed = await listReports(deployment, prefix).catch(noteFault);
    await pMap(listed ?? [], (entry) => collect(entry).catch(noteFault), { concurrency: PARALLEL_REQUESTS });
    const quietMs = Date.now() - lastProgress;
    if (pending.size === 0 || quietMs >= patienceMs) break;
    if (Date.now() - Math.max(lastNote, lastProgress) >= NOTE_EVERY_MS) {
      printNote(`Waiting for ${pending.size} of ${uploads.length} reports${lastFault}`);
      lastNote = Date.now();
    }
    // Pauses grow with the silence, and with the cost of a listing.
    await sleep(Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS + quietMs / 4 + uploads.length / 2));
  }
  for (const [key, upload] of pending) {
    const place = `s3://${deployment.resultsBucket}/${key}`;
    onMissing(upload, `none came in ${patienceMs / 1000} s; it may still appear as ${place}${lastFault}`);
  }
}

interface Listed {
  readonly key: string;
  readonly etag: string;
}

async function listReports({ s3, resultsBucket }: Deployment, prefix: string): Promise<Listed[]> {
  const listed: Listed[] = [];
  for await (const page of paginateListObjectsV2({ client: s3 }, { Bucket: resultsBucket, Prefix: prefix })) {
    for (const { Key = '', ETag = '' } of page.Contents ?? []) listed.push({ key: Key, etag: ETag });
  }
  return listed;
}

async function readReports(
  deployment: Deployment,
  { key, uploadId }: Upload,
): Promise<Reports | 'of-another-upload' | 'being-rewritten'> {
  const keys = reportKeys(key);
  const json = await readResult(deployment, keys.json);
  const report = JSON.parse(json.body) as Report;
  if (report.input.upload?.uploadId !== uploadId) return 'of-another-upload';
  const text = await readResult(deployment, keys.text);
  return text.run === json.run ? { report, text: text.body, json: json.body } : 'being-rewritten';
}

async function readResult({ s3, resultsBucket }: Deployment, key: string): Promise<{ body: string; run?: string }> {
  const { Body, Metadata } = await s3.send(new GetObjectCommand({ Bucket: resultsBucket, Key: key }));
  return { body: (await Body?.transformToString()) ?? '', run: Metadata?.[METADATA.run] };
}

async function wasReplaced({ s3, inputBucket }: Deployment, { key, uploadId }: Upload): Promise<boolean> {
  const { Metadata } = await s3.send(new HeadObjectCommand({ Bucket: inputBucket, Key: key }));
  return Metadata?.[METADATA.uploadId] !== uploadId;
}
