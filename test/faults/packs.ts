// The packs of the workload, and what is wrong with their results.
import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { keysUnder, problemWithDecisions, readRows } from './summaries.js';

export const PACKS_FOLDER = 'packs/';

/** The uploads of each key, by their numbers of members. With none, the upload is no archive. */
const HISTORIES = [[1100], [40, 3], [0, 5], [5, 0], [2, 7, 4]];

/** Gives the packs, and steps that are spread over the time in which `files` files are uploaded. */
export async function planPacks(dice, count, files) {
  const packs = [];
  const steps = [];
  let serial = 0;
  for (let number = 0; number < count; number++) {
    const pack = { key: `${PACKS_FOLDER}a+b ${number}.tgz`, uploads: [] };
    packs.push(pack);
    let at = files * dice.next();
    for (const size of HISTORIES[number % HISTORIES.length]) {
      const minima = Array.from({ length: size }, (_, index) => 10_000 * serial + index);
      // The heavy function cuts a pack that has a large member, and solves that member.
      const padding = (index) => '\n'.repeat(size === 4 && index === 1 ? SMALL_JOB_BYTES : 0);
      const members = minima.map((minimum, index) => [`${index}.sx`, modelWithMinimum(minimum) + padding(index)]);
      const bytes = size > 0 ? await tgz(Object.fromEntries(members)) : Buffer.from(`no archive ${serial}`);
      const eTag = createHash('md5').update(bytes).digest('hex');
      const upload = { bytes, eTag, sequencer: (++serial).toString(16), minima };
      pack.uploads.push(upload);
      steps.push({ at, does: 'upload', file: pack, upload });
      for (const delay of [dice.pick([0, 3]), dice.pick([0, 40])]) {
        steps.push({ at: at + delay * dice.next(), does: 'event', file: pack, upload });
      }
      at += dice.pick([0.1, 8, 30]) * dice.next();
    }
  }
  return { packs, steps };
}

/** Says what is wrong with a pack's results, or `failed` if they are right but for jobs that were given up. */
export async function problemWithPack(results, { key, uploads }, events) {
  const { minima, eTag } = uploads.at(-1);
  const read = async (name) => (await results.get(name))?.bytes;
  const [report, rows] = await Promise.all([read(`${key}.json`), readRows(results, key)]);
  const { status, input } = report ? JSON.parse(Buffer.from(report)) : {};
  if (status === 'failed') return 'failed';
  if (minima.length === 0) {
    if (status !== 'invalid-input' || input.upload.etag !== eTag) return `its report says ${status}`;
    if (String(rows?.map((row) => row.status)) !== status) return 'its summary is not that one row';
    return events.some((event) => event.input?.key === key && event.input.etag === eTag) ? undefined : 'no event';
  }
  if (!rows) return 'no summary';
  const event = events.findLast(({ manifest }) => manifest?.key === key && manifest.etag === eTag);
  if (!event) return 'no event';

  const lines = [];
  for (const file of new Set(rows.map((row) => row.report))) {
    lines.push(
      ...gunzipSync(await read(`${key}/${file}`))
        .toString()
        .split('\n')
        .slice(0, -1),
    );
  }
  if (rows.length !== minima.length || lines.length !== minima.length) {
    return `${rows.length} rows and ${lines.length} reports, for ${minima.length} members`;
  }
  const wrong = minima.findIndex((minimum, index) => {
    const { name, status, objective } = rows[index];
    const isRight = Number(objective) === minimum && JSON.parse(lines[index]).objective === minimum;
    return name !== `${index}.sx` || !(isRight || status === 'failed');
  });
  if (wrong >= 0) return `member ${wrong} has the row ${Object.values(rows[wrong])}`;
  const problem = await problemWithDecisions(results, event, rows, (_, index) => minima[index]);
  return problem ?? (rows.some(({ status }) => status === 'failed') ? 'failed' : undefined);
}

/** The objects that do not belong to the last upload of their pack or table, as its summary names that. */
export async function strayResults(results, packs) {
  const stray = [];
  for (const { key } of packs) {
    const { metadata } = await results.head(`${key}/summary.html`);
    const own = ['/simplex-head', '/model-upload', '/summary.csv', '/summary.html', '/decisions/001.parquet'];
    if (metadata['simplex-outcome'] === 'unreadable') own.push('.json', '.txt');
    const isOwn = (name) => own.includes(name.slice(key.length)) || name.includes(`/${metadata['simplex-manifest']}-`);
    stray.push(...(await keysUnder(results, key)).filter((name) => !isOwn(name)));
  }
  return stray;
}
