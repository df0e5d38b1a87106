// Reads a summary as a user would, and says what is wrong with the table of decisions beside it.
import { parse } from 'csv-parse/sync';
import { decisionsIn } from '../support/summaries.js';

export async function readRows(results, folder) {
  const csv = await results.get(`${folder}/summary.csv`);
  return csv && parse(Buffer.from(csv.bytes), { columns: true, bom: true });
}

export async function keysUnder(store, prefix) {
  const keys = [];
  for await (const { key } of store.list(prefix)) keys.push(key);
  return keys;
}

/** Each optimal row has one variable that is not zero, whose value `rightValue` gives. No other row has a decision. */
export async function problemWithDecisions(results, event, rows, rightValue) {
  const keys = await keysUnder(results, `${event.batch}/decisions`);
  if (String(keys) !== String(event.decisions?.keys)) return `its decisions are ${keys}, not those of its event`;
  const files = await Promise.all(keys.map(async (key) => decisionsIn(key, (await results.get(key)).bytes)));
  const lines = files.flat();
  const stray = lines.find(({ number }) => rows[number - 1]?.status !== 'optimal');
  if (stray) return `the row ${stray.number} has decisions but no optimum`;

  const found = lines
    .filter(({ kind }) => kind === 'value')
    .map((line) => [line.number, line.scenario ?? '', line.value]);
  const right = rows.flatMap((row, at) =>
    row.status === 'optimal' && rightValue(row, at) !== 0 ? [[at + 1, row.scenario, rightValue(row, at)]] : [],
  );
  const wrong = [...right, undefined].findIndex((line, at) => String(line) !== String(found[at]));
  return wrong < 0 ? undefined : `it has the decision ${found[wrong]}, where ${right[wrong]} is right`;
}
