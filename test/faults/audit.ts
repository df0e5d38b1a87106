// What is wrong with the reports and their events, judged from the workload alone.
import pMap from 'p-map';
import { fileNumberIn } from './workload.js';

const HEADLINES = { optimal: 'OPTIMAL', 'invalid-input': 'INVALID INPUT', failed: 'FAILED' };

/** Gives a function that reads the reports of all files. It downloads only those that have changed since its last call. */
export function reportReader(results) {
  const texts = new Map();
  return async (files) => {
    const etags = new Map();
    for await (const { key, etag } of results.list('')) etags.set(key, etag);
    async function read(key) {
      if (!etags.has(key)) return undefined;
      if (!texts.has(etags.get(key))) texts.set(etags.get(key), String(Buffer.from((await results.get(key)).bytes)));
      return texts.get(etags.get(key));
    }
    const readBoth = async ({ key }) => {
      const [text, json] = await Promise.all([read(`${key}.txt`), read(`${key}.json`)]);
      return { text, json: json && JSON.parse(json) };
    };
    return pMap(files, readBoth, { concurrency: 8 });
  };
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
    if (error.code === 'unreadable-file') return file.refused ? undefined : `said to be refused: ${error.message}`;
    // Kills that strike one job several times in a row end it too.
    if (!isDeadLetter && !error.message.includes('repeatedly crashed'))
      return `failed with no dead letter: ${error.message}`;
    return input.sha256 && input.sha256 !== newest.sha256 && !file.deleted ? stale : undefined;
  }
  if (input.sha256 !== newest.sha256) return stale;
  if (status !== newest.status || objective !== newest.objective || json.verified !== (status === 'optimal')) {
    return `wrong: ${status}, ${objective}, where ${newest.status}, ${newest.objective} is right`;
  }
  return undefined;
}

/** Each final report has an event, no event tells of a report that was never stored, and an id means one thing. */
export function eventProblems(finalReports, written, events) {
  const subject = (status, objective, { key, sha256 }, etag) => JSON.stringify([key, status, objective, sha256, etag]);
  const ofReport = ({ status, objective, input }) => subject(status, objective, input, input.upload?.etag);
  const ofEvent = ({ status, objective, input }) => subject(status, objective, input, input.etag);
  const announced = new Set(events.map(ofEvent));
  const stored = new Set(written.map(({ report }) => ofReport(report)));
  const meanings = new Map(events.map((event) => [event.id, ofEvent(event)]));
  return [
    ...finalReports.map(ofReport).flatMap((report) => (announced.has(report) ? [] : [`no event for ${report}`])),
    ...[...announced].flatMap((event) => (stored.has(event) ? [] : [`no report for ${event}`])),
    ...events.flatMap((event) => (meanings.get(event.id) === ofEvent(event) ? [] : [`${event.id} has two meanings`])),
  ];
}

/**
 * A reader may come at any moment, so no report may ever give way to that of an older upload, and no verdict on the
 * newest upload to a failure.
 */
export function stepsBack(files, written) {
  const newest = new Map();
  const settled = new Set();
  return written.flatMap(({ report }) => {
    const file = files[fileNumberIn(report.input.key)];
    if (report.status === 'failed' && settled.has(file))
      return [`${file.key}: ${report.error.code} replaced a verdict`];
    if (report.status !== 'failed' && uploadNumber(file, report) === file.uploads.length) settled.add(file);
    const [before, now] = [newest.get(file) ?? 0, uploadNumber(file, report)];
    newest.set(file, Math.max(before, now));
    return now > 0 && now < before ? [`${file.key}: the report of upload ${now} came after that of ${before}`] : [];
  });
}

/** From 1; 0 for a report that names no bytes. */
function uploadNumber(file, report) {
  return file.uploads.findIndex((upload) => upload.sha256 === report.input.sha256) + 1;
}
