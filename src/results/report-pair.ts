// Reads and writes the two reports of one key, text and JSON. reconcile.ts decides when to write them.
import { randomUUID } from 'node:crypto';
import type { ObjectHead, ObjectStore } from '../aws/object-store.js';
import { METADATA } from '../contract/settings.js';
import type { Brief } from '../report/brief.js';
import type { ReportKeys } from './keys.js';
import { briefOfHead, encodeBrief } from './stored-brief.js';

/** What the results bucket held when it was looked at. */
export interface SeenPair {
  readonly text?: ObjectHead;
  readonly json?: ObjectHead;
}

/** Says which upload a pair of reports describes, and with what result. It is stored in the metadata of both. */
export interface PairLabel {
  readonly status: string;
  readonly upload: string;
  readonly inputEtag?: string;
  readonly sequencer?: string;
  /** The reports describe what the key held at this time, in milliseconds since the epoch. */
  readonly readAt: number;
  /** If the key held nothing by then, when the upload that the job came for was stored. */
  readonly deletedUploadAt?: number;
  readonly brief?: Brief;
  /** Only in a label that was read: the id of the call of `writePair`. */
  readonly run?: string;
}

export interface PairBodies {
  readonly text: string;
  /** It must be a JSON object with at least one field, because the run id is appended after a comma. */
  readonly json: string;
}

export async function headPair(results: ObjectStore, keys: ReportKeys): Promise<SeenPair> {
  const [text, json] = await Promise.all([results.head(keys.text), results.head(keys.json)]);
  return { text, json };
}

/** Returns the label only if both reports exist and agree on the upload and the status. */
export function labelOfPair({ text, json }: SeenPair): PairLabel | undefined {
  const [ofText, ofJson] = [labelOfReport(text), labelOfReport(json)];
  return ofText?.status === ofJson?.status && ofText?.upload === ofJson?.upload ? ofJson : undefined;
}

export function labelOfReport(report: ObjectHead | undefined): PairLabel | undefined {
  if (!report) return undefined;
  const { metadata } = report;
  const { [METADATA.status]: status, [METADATA.upload]: upload } = metadata;
  if (!status || !upload) return undefined;
  // The first release did not record the time. The latest that it can be is the end of the second of the report's date.
  const readAt = Number(metadata[METADATA.readAt] ?? Date.parse(report.lastModified) + 999);
  const deletedUploadAt = Number(metadata[METADATA.deletedUploadAt]) || undefined;
  const { [METADATA.inputEtag]: inputEtag, [METADATA.sequencer]: sequencer, [METADATA.run]: run } = metadata;
  return { status, upload, run, inputEtag, sequencer, readAt, deletedUploadAt, brief: briefOfHead(report) };
}

/** Whether one call of `writePair` wrote both reports. */
export function isOneRun({ text, json }: SeenPair): boolean {
  return text?.metadata[METADATA.run] === json?.metadata[METADATA.run];
}

/**
 * Returns the bodies of the pair that was seen, without their run id, or `undefined` if the pair has changed since.
 * With `rebuildText`, the text is made from the JSON report instead of being read.
 */
export async function readPair(
  results: ObjectStore,
  keys: ReportKeys,
  seen: SeenPair,
  rebuildText?: (json: string) => string,
): Promise<PairBodies | undefined> {
  const read = async (which: keyof SeenPair): Promise<string | undefined> => {
    const report = await results.get(keys[which]);
    return report && report.etag === seen[which]?.etag ? new TextDecoder().decode(report.bytes) : undefined;
  };
  const [storedText, storedJson] = await Promise.all([rebuildText ? undefined : read('text'), read('json')]);
  const json = storedJson?.replace(/,\n {2}"run": "[\da-f-]{36}"\n\}\n$/, '\n}\n');
  if (json === undefined) return undefined;
  const text = rebuildText ? rebuildText(json) : storedText?.replace(/\nRun [\da-f-]{36}\n$/, '');
  return text === undefined ? undefined : { text, json };
}

/**
 * Replaces the pair that was seen, and returns whether both writes succeeded. The JSON report is written last, so that
 * users can take it as the sign of a finished job.
 *
 * Each body ends with a new run id. An ETag is a digest of the body, so without the id an old ETag could recur, and a
 * long-delayed write that expects that ETag would then overwrite a newer report.
 */
export async function writePair(
  results: ObjectStore,
  keys: ReportKeys,
  seen: SeenPair,
  bodies: PairBodies,
  label: PairLabel,
): Promise<boolean> {
  const run = randomUUID();
  const metadata = {
    [METADATA.run]: run,
    [METADATA.status]: label.status,
    [METADATA.upload]: label.upload,
    [METADATA.readAt]: String(label.readAt),
    ...(label.inputEtag && { [METADATA.inputEtag]: label.inputEtag }),
    ...(label.sequencer && { [METADATA.sequencer]: label.sequencer }),
    ...(label.deletedUploadAt && { [METADATA.deletedUploadAt]: String(label.deletedUploadAt) }),
    ...(label.brief && { [METADATA.brief]: encodeBrief(label.brief) }),
  };
  const text = `${bodies.text}\nRun ${run}\n`;
  const json = `${bodies.json.slice(0, bodies.json.lastIndexOf('}')).trimEnd()},\n  "run": "${run}"\n}\n`;
  return (
    (await results.replace(keys.text, seen.text?.etag, {
      body: text,
      contentType: 'text/plain; charset=utf-8',
      metadata,
    })) && results.replace(keys.json, seen.json?.etag, { body: json, contentType: 'application/json', metadata })
  );
}
