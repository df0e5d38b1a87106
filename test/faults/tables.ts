// The scenario tables of the workload, and what is wrong with their results.
import { createHash } from 'node:crypto';
import { needsTable, pricedModel } from '../support/tables.js';
import { PACKS_FOLDER } from './packs.js';
import { problemWithDecisions, readRows } from './summaries.js';

/** The uploads of each pair, in order: a model, an unreadable one, or a table with so many rows. */
const HISTORIES = [
  ['model', 5100, 'model'],
  [4, 'model'],
  ['broken', 3, 'model', 6, 'model'],
];

/** Gives the tables, and steps that are spread over the time in which `files` files are uploaded. */
export function planTables(dice, count, files) {
  const tables = [];
  const steps = [];
  let serial = 0;
  for (let number = 0; number < count; number++) {
    const model = { key: `${PACKS_FOLDER}p+q ${number}.lp`, uploads: [] };
    const table = { key: `${model.key}.scenarios.csv`, uploads: [], model };
    tables.push(table);
    let at = files * dice.next();
    for (const what of HISTORIES[number % HISTORIES.length]) {
      // It is the price of a model, and the offset of a table's needs.
      const figure = 1 + (serial++ % 1000);
      const file = typeof what === 'number' ? table : model;
      const text = { model: pricedModel(figure), broken: `no model ${serial}` }[what] ?? needsTable(what, figure);
      const eTag = createHash('md5').update(text).digest('hex');
      const upload = { bytes: Buffer.from(text), eTag, sequencer: serial.toString(16), figure, rows: what };
      file.uploads.push(upload);
      steps.push({ at, does: 'upload', file, upload });
      for (const delay of [dice.pick([0, 3]), dice.pick([0, 40])]) {
        steps.push({ at: at + delay * dice.next(), does: 'event', file, upload });
      }
      at += dice.pick([0.1, 8, 30]) * dice.next();
    }
  }
  return { tables, steps };
}

/** Says what is wrong with a table's results, or `failed` if they are right but for jobs that were given up. */
export async function problemWithTable(results, { key, uploads, model }, events) {
  for (const one of [key, model.key]) {
    if ((await results.head(`${one}.json`))?.metadata['simplex-status'] === 'failed') return 'failed';
  }
  const [table, base] = [uploads.at(-1), model.uploads.at(-1)];
  const rows = await readRows(results, key);
  if (!rows) return 'no summary';
  const event = events.findLast(({ manifest, model }) => manifest?.etag === table.eTag && model?.etag === base.eTag);
  if (!event) return 'no event';

  if (rows.length !== table.rows) return `${rows.length} rows, for ${table.rows} scenarios`;
  const wrong = rows.find(({ name, status, objective }, at) => {
    const isRight = Number(objective) === base.figure * (at + 1 + table.figure);
    return name !== `s${at + 1}` || !(isRight || status === 'failed');
  });
  if (wrong) return `it has the row ${Object.values(wrong)}`;
  const problem = await problemWithDecisions(results, event, rows, (_, at) => at + 1 + table.figure);
  return problem ?? (rows.some(({ status }) => status === 'failed') ? 'failed' : undefined);
}
