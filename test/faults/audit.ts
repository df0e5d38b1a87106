// What is wrong with the reports, judged from the workload alone.
import { fileNumberIn } from './workload.js';

const HEADLINES = { optimal: 'OPTIMAL', 'invalid-input': 'INVALID INPUT', failed: 'FAILED' };

export async function readReports(results, { key }) {
  const [text, json] = await Promise.all([results.get(`${key}.txt`), results.get(`${key}.json`)]);
  const decode = (object) => object && Buffer.from(object.bytes).toString();
  return { text: decode(text), json: json && JSON.parse(decode(json)) };
}

export function problemWith(file, { text, json }, isDeadLetter) {
  if (!text || !json) return `missing: the ${text ? 'JSON' : 'text'} report`;
  const { status, objective, input, error, run } = json;
  const headline = status === 'optimal' ? `OPTIMAL: the minimum is ${objective}.` : HEADLINES[status];
  const agrees = text.startsWith(headline) && text.includes(`Run ${run}`) && text.includes(input.sha256 ?? '');
  if (!agrees) return `mismatched: the JSON says ${status}, ${objective}, run ${run}, and the text says\n${text}`;
  if (input.key !== file.key) return `mismatched: the reports are of ${input.key}`;

  const newest = file.uploads.at(-1);
  const stale = `stale: ${status} of upload ${uploadNumber(file, json)}, and there were ${file.uploads.length}`;
  if (status === 'failed') {
    if (error.code === 'input-deleted') return file.deleted ? undefined : 'stale: said to be deleted';
    if (!isDeadLetter) return `failed with no dead letter: ${error.message}`;
    return input.sha256 && input.sha256 !== newest.sha256 && !file.deleted ? stale : undefined;
  }
  if (input.sha256 !== newest.sha256) return stale;
  if (status !== newest.status || objective !== newest.objective || json.verified !== (status === 'optimal')) {
    return `wrong: ${status}, ${objective}, where ${newest.status}, ${newest.objective} is right`;
  }
  return undefined;
}

/** A reader may come at any moment, so no report may ever give way to that of an older upload. */
export function stepsBack(files, written) {
  const newest = new Map();
  return written.flatMap(({ report }) => {
    const file = files[fileNumberIn(report.input.key)];
    const [before, now] = [newest.get(file) ?? 0, uploadNumber(file, report)];
    newest.set(file, Math.max(before, now));
    return now > 0 && now < before ? [`${file.key}: the report of upload ${now} came after that of ${before}`] : [];
  });
}

/** From 1; 0 for a report that names no bytes. */
function uploadNumber(file, report) {
  return file.uploads.findIndex((upload) => upload.sha256 === report.input.sha256) + 1;
}
