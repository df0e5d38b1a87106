import { type ObjectHead, s3Store } from '../aws/object-store.js';
import type { Reports } from '../cli/report-files.js';
import type { Brief } from '../report/brief.js';
import type { Report } from '../report/schema.js';
import { reportKeys } from '../results/keys.js';
import { isOneRun } from '../results/report-pair.js';
import type { Deployment } from './deployment.js';

/** Whether a report says that S3 refused the pipeline any access to the input. It cannot then name the upload. */
export function isAccessRefused({ errorCode, uploadId }: Brief): boolean {
  return errorCode === 'unreadable-file' && uploadId === undefined;
}

/** Reads an input's two reports, provided that `isWanted` accepts the JSON report and that one run wrote both. */
export async function readReports(
  { s3, resultsBucket }: Deployment,
  key: string,
  isWanted: (report: Report, head: ObjectHead) => boolean | Promise<boolean>,
): Promise<Reports | 'of-another-upload' | 'being-rewritten'> {
  const results = s3Store(s3, resultsBucket);
  const keys = reportKeys(key);
  const storedJson = await results.get(keys.json);
  if (!storedJson) return 'being-rewritten';
  const json = new TextDecoder().decode(storedJson.bytes);
  const report = JSON.parse(json) as Report;
  if (!(await isWanted(report, storedJson))) return 'of-another-upload';
  const storedText = await results.get(keys.text);
  if (!storedText || !isOneRun({ text: storedText, json: storedJson })) return 'being-rewritten';
  return { report, json, text: new TextDecoder().decode(storedText.bytes) };
}
