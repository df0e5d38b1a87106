// The packs of the workload, and what is wrong with their results.
import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { modelWithMinimum, tgz } from '../support/packs.js';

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
  const [report, csv] = await Promise.all([`${key}.json`, `${key}/summary.csv`].map(read));
  const { status, input } = report ? JSON.parse(Buffer.from(report)) : {};
  if (status === 'failed') return 'failed';
  if (minima.length === 0) {
    if (status !== 'invalid-input' || input.upload.etag !== eTag) return `its report says ${status}`;
    return events.some((event) => event.input?.key === key && event.input.etag === eTag) ? undefined : 'no event';
  }
  if (!csv) return 'no summary';
  if (!events.some(({ manifest }) => manifest?.key === key && manifest.etag === eTag)) return 'no event';

  const rows = Buffer.from(csv)
    .toString()
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const lines = [];
  for (const file of new Set(rows.map((cells) => cells.at(-1)))) {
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
    const [, name, status, objective] = rows[index];
    const isRight = Number(objective) === minimum && JSON.parse(lines[index]).objective === minimum;
    return name !== `${index}.sx` || !(isRight || status === 'failed');
  });
  if (wrong >= 0) return `member ${wrong} has the row ${rows[wrong]}`;
  return rows.some(([, , status]) => status === 'failed') ? 'failed' : undefined;
}

/** The objects that belong to none of the last uploads. */
export async function strayResults(results, packs) {
  const stray = [];
  for (const { key, uploads } of packs) {
    const { minima, eTag } = uploads.at(-1);
    const label = (await results.head(`${key}/summary.html`))?.metadata['simplex-manifest'];
    const report = await results.head(`${key}.json`);
    if (report && report.metadata['simplex-input-etag'] !== eTag) stray.push(`${key}.json`);
    for await (const object of results.list(`${key}/`)) {
      const isOwn = minima.length > 0 && (!object.key.endsWith('.gz') || object.key.includes(label));
      if (!isOwn && report?.metadata['simplex-status'] !== 'failed') stray.push(object.key);
    }
  }
  return stray;
}
