// The batches that careless users submit during the run, and what is wrong with their summaries.
import { setTimeout as sleep } from 'node:timers/promises';
import { manifestKey } from '../../src/contract/batch-layout.js';
import { MISSING } from '../../src/results/manifest-missing.js';
import { outcomeOfSummary } from '../support/batch-outcome.js';
import { tgz } from '../support/packs.js';
import { needsTable, pricedModel } from '../support/tables.js';
import { problemWithDecisions, readRows } from './summaries.js';

/** S3 itself sends the events of the keys that begin with this. */
export const BATCHES_PREFIX = 'submitted-';

const NAMES = ['a.lp', 'b.lp', 'c.lp', 'sub/d.lp', 'sub/e.lp', 'z.lp'];
const TABLE = 'a.lp.scenarios.csv';

/** Its relaxation takes one and a half, so it needs a search, which takes two. */
const integerModel = (price) => pricedModel(price).replace('>= 1\n', '>= 1.5\nGeneral\n x\n');

/** What each user does. `some` makes models with new prices. */
const STORIES = {
  async 'two submits of the same files at once'({ submit, some }) {
    const models = some(NAMES);
    await Promise.all([submit(models), submit(models)]);
  },
  async 'two submits of different files at once'({ submit, some, pause }) {
    await Promise.all([submit(some(NAMES)), pause().then(() => submit(some(NAMES)))]);
  },
  async 'two corrections at once, of packed models'({ submit, some, pause }) {
    await submit(some(NAMES), { pack: true });
    await pause();
    await Promise.all([submit(some(['b.lp']), { add: true }), submit(some(['sub/d.lp', 'new.lp']), { add: true })]);
  },
  async "a correction of a table's model"({ submit, some, pause }) {
    await submit({ ...some(['a.lp', 'b.lp']), [TABLE]: needsTable(3) });
    await pause();
    await submit(some(['a.lp']), { add: true });
  },
  async 'integer models'({ submit, some }) {
    await submit({ ...some(['a.lp']), ...some(['whole.lp'], integerModel) }, { decisions: 'csv' });
  },
  ...Object.fromEntries(
    ['', '/sub', '/p.tgz'].map((folder) => [
      `a cancellation of BATCH${folder}`,
      async ({ submit, some, cancel }) => {
        const members = some(['p.tgz/f.lp', 'p.tgz/g.lp']);
        const pack = await tgz({ 'f.lp': members['p.tgz/f.lp'], 'g.lp': members['p.tgz/g.lp'] });
        await submit({ ...some(NAMES), 'p.tgz': pack });
        await cancel(folder);
      },
    ]),
  ),
};

export const STORY_COUNT = Object.keys(STORIES).length;

/** Gives the batches, and steps that are spread over the time in which `files` files are uploaded. */
export function planBatches(dice, count, files) {
  let serial = 0;
  const batches = Array.from({ length: count }, (_, number) => {
    const [story, tell] = Object.entries(STORIES)[number % STORY_COUNT];
    const pauseMs = dice.pick([0, 30, 2000]) * dice.next();
    const batch = {
      story,
      name: `${BATCHES_PREFIX}${number}`,
      /** The last text that was made for each name. */
      texts: new Map(),
      /** The path from the batch's folder of what is cancelled. */
      cancelled: undefined,
      last: undefined,
      run: (client) =>
        tell({
          pause: () => sleep(pauseMs),
          some(names, modelAt = pricedModel) {
            for (const name of names) batch.texts.set(name, modelAt(++serial));
            return Object.fromEntries(names.map((name) => [name, batch.texts.get(name)]));
          },
          submit(models, options) {
            batch.last = { models, batch: batch.name, ...options };
            return client.submit(batch.last);
          },
          cancel(folder) {
            batch.cancelled = folder;
            return client.batch(batch.name + folder).cancel();
          },
        }),
      async revive(client) {
        if (batch.cancelled !== undefined) await client.submit(batch.last);
        batch.cancelled = undefined;
      },
    };
    return batch;
  });
  return { batches, steps: batches.map((batch) => ({ at: files * dice.next(), does: 'submit', file: batch })) };
}

/** A row may have failed, since some jobs are given up. Any other is of the last upload, unless it was cancelled. */
export async function problemWithBatch({ inputs, results }, { name, texts, cancelled, story }, events) {
  const manifest = await inputs.head(manifestKey(name));
  const outcome = outcomeOfSummary(await results.head(`${name}/summary.html`), manifest);
  if (!outcome) return 'its manifest has no summary';
  const event = events.findLast(
    (one) => one.batch === name && one.manifest.etag === manifest.etag && one.status === outcome,
  );
  if (!event) return 'no event';

  const rows = await readRows(results, name);
  const scenarios = story.includes('table') ? [1, 2, 3].map((at) => `${TABLE}/s${at}`) : [];
  const [found, wanted] = [rows.map((row) => row.name), [...texts.keys(), ...scenarios]].map((names) =>
    names.toSorted(),
  );
  // A pack that was cancelled before it was opened, or could not be opened, has one row for all its members.
  const isUnopened = rows.some((row) => /\.(tgz|csv)$|^$/.test(row.name) && row.status !== 'optimal');
  if (!isUnopened && String(found) !== String(wanted)) return `it has the rows ${found}`;

  const rightValue = ({ name: row, scenario }) => (scenario ? Number(scenario.slice(1)) : row === 'whole.lp' ? 2 : 1);
  for (const row of rows.filter(({ status }) => status !== 'failed')) {
    if (row.message === MISSING.cancelled && `/${row.name}`.startsWith(cancelled ?? '-')) continue;
    // Of two submits at once, the bucket knows which came last. A packed model is not stored by its own name.
    const model = row.scenario ? 'a.lp' : row.name;
    const text = String(Buffer.from((await inputs.get(`${name}/${model}`))?.bytes ?? texts.get(model) ?? ''));
    const right = Number(/cost: (\d+)/.exec(text)?.[1]) * rightValue(row);
    if (row.status !== 'optimal' || Number(row.objective) !== right) {
      return `it has the row ${Object.values(row)}, where ${right} is right`;
    }
  }
  if (event.missing > 0 && event.reason !== 'cancelled') return 'its event does not say that it was cancelled';
  return problemWithDecisions(results, event, rows, rightValue);
}
