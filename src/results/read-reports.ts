// Downloads the reports that `lookUp` found.
import type { ObjectStore } from '../aws/object-store.js';
import type { ByteSource } from '../formats/byte-source.js';
import type { Report } from '../report/schema.js';
import { reportKeys } from './keys.js';
import type { Reported } from './look-up.js';
import { bytesOf } from './object-bytes.js';
import { labelOfReport } from './report-pair.js';

interface JsonReport {
  readonly report: Report;
  readonly json: string;
  /** Both reports of a finished job have the same. */
  readonly run?: string;
}

const decoder = new TextDecoder();

/** Returns `undefined` if the report now describes something else. */
export async function readReport(
  results: ObjectStore,
  { key, label, stored }: Reported,
): Promise<JsonReport | undefined> {
  let [run, bytes] = [label.run, stored?.bytes];
  if (!bytes) {
    const object = await results.get(reportKeys(key).json);
    const now = labelOfReport(object);
    if (!object || now?.upload !== label.upload || now.status !== label.status) return undefined;
    [run, bytes] = [now.run, object.bytes];
  }
  const json = decoder.decode(bytes);
  return { report: JSON.parse(json), json, run };
}

/** Returns `undefined` if they are being written again. Look the key up once more. */
export async function readReports(
  results: ObjectStore,
  found: Reported,
): Promise<{ readonly report: Report; readonly json: string; readonly text: string } | undefined> {
  const [read, text] = await Promise.all([readReport(results, found), results.get(reportKeys(found.key).text)]);
  if (!read || !text || labelOfReport(text)?.run !== read.run) return undefined;
  return { report: read.report, json: read.json, text: decoder.decode(text.bytes) };
}

/** Whether the text report is there too, and of the same run. */
export async function isPairWhole(results: ObjectStore, { key, label }: Reported): Promise<boolean> {
  const text = labelOfReport(await results.head(reportKeys(key).text));
  // A pack's head is written after both of its reports, and need not name their run.
  return text !== undefined && (label.run === undefined || text.run === label.run);
}

/** The bytes of a model's JSON report, for one too large to parse whole. A read may throw `ReplacedWhileRead`. */
export function reportSource(results: ObjectStore, { key, stored }: Reported): ByteSource | undefined {
  return stored && bytesOf(results, reportKeys(key).json, stored);
}
