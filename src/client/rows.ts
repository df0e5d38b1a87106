// Reads the results that a watch has found, as rows of the summary.

import { posix } from 'node:path';
import { pMapIterable } from 'p-map';
import { isPackKey, isTableKey, nameInSummary, rowInSummary } from '../pack/names.js';
import { decisionsOfRow } from '../report/decisions/files.js';
import { planOfReport } from '../report/decisions/plan.js';
import type { Decision } from '../report/decisions/table.js';
import type { Report } from '../report/schema.js';
import type { Row } from '../report/summary/summary.js';
import { readMembers } from '../results/pack-rows.js';
import { readReport, readReports } from '../results/read-reports.js';
import type { BatchRow } from './api.js';
import type { Contents, Entry } from './contents.js';
import { PARALLEL_REQUESTS } from './parallel.js';
import type { Lack, Watch } from './watch.js';

/** What an input is called in a row of its own. A pack that `submit --pack` made has no name. */
export function rowName({ name, key }: Pick<Entry, 'name' | 'key'>): string {
  return name || posix.basename(key);
}

export function withoutPlansMessage(table: Entry): string {
  return `An earlier release solved ${rowName(table)}, and kept no decisions. To get them, submit or upload it again.`;
}

/** A program that submits one table never names it, so its rows have the scenarios' own names. */
function packNameOf({ entries }: Contents, { key, name }: Entry): string {
  return entries.length === 1 && isTableKey(key) && !name.includes('/') ? '' : name;
}

interface NumberedRow {
  readonly number: number;
  readonly row: Row;
  /** For a row that is missing. */
  readonly lack?: Lack;
}

/** A model's plan costs the download of its report, so it is there only if asked for. */
async function* numberedRows(watch: Watch<Contents>, withPlans: boolean): AsyncGenerator<NumberedRow> {
  const { deployment, batch } = watch;
  const look = (entry: Entry) => watch.look(entry, { willRead: withPlans });
  let number = 0;
  for await (const seen of pMapIterable(batch.entries, look, PARALLEL_REQUESTS)) {
    const { entry, found } = seen;
    const name = rowName(entry);
    if (found.state === 'reported') {
      const read = withPlans ? await readReport(deployment.results, found) : undefined;
      yield { number: ++number, row: { name, brief: found.brief, plan: read && planOfReport(read.report) } };
      continue;
    }
    const [{ pack }, lack] = [found, await watch.lackOf(seen)];
    if (!pack) {
      yield { number: ++number, row: { name, missing: lack.reason }, lack };
      continue;
    }
    if (withPlans && pack.lacksPlans) throw new Error(withoutPlansMessage(entry));
    for await (const members of readMembers(deployment, pack, { without: entry.without, whyMissing: lack.reason })) {
      for (const { row } of members) yield { number: ++number, row: rowInSummary(packNameOf(batch, entry), row), lack };
    }
  }
}

export async function* rowsOf(watch: Watch<Contents>): AsyncGenerator<BatchRow> {
  for await (const { number, row, lack } of numberedRows(watch, false)) {
    const named = { number, name: row.name, scenario: row.scenario ?? null };
    if ('brief' in row) {
      const { status, objective, sense, seconds, errorCode, warnings, message } = row.brief;
      yield { ...named, status, objective, sense, seconds, errorCode, warnings, message };
    } else {
      yield {
        ...named,
        status: lack?.isFinal ? 'missing' : 'pending',
        objective: null,
        warnings: 0,
        message: row.missing,
      };
    }
  }
}

export async function* decisionsOf(watch: Watch<Contents>): AsyncGenerator<Decision> {
  for await (const { number, row } of numberedRows(watch, true)) yield* decisionsOfRow(row, number);
}

/** `name` is that of a row. */
export async function reportOf(watch: Watch<Contents>, name: string): Promise<Report & { readonly text: string }> {
  const { deployment, batch } = watch;
  const fail = (why: string) => new Error(`"${name}" has no report in the batch ${batch.name}: ${why}.`);
  const mayHold = (entry: Entry) =>
    isPackKey(entry.key) && name.startsWith(nameInSummary(packNameOf(batch, entry), ''));
  const own = batch.entries.filter((entry) => rowName(entry) === name);
  let why = 'it has no row of that name';
  for (const entry of [...own, ...batch.entries.filter(mayHold)]) {
    const seen = await watch.look(entry, { willRead: true });
    const { found } = seen;
    const reports = found.state === 'reported' && own.includes(entry) && (await readReports(deployment.results, found));
    if (reports) return { ...reports.report, text: reports.text };
    for await (const members of found.pack ? readMembers(deployment, found.pack, entry) : []) {
      for (const { row, reports } of members) {
        if (nameInSummary(packNameOf(batch, entry), row.name) !== name) continue;
        if (!reports) throw fail('a scenario has one only if its table is submitted with the option "reports"');
        return { ...reports.report, text: reports.text };
      }
    }
    if (found.state !== 'ended') why = (await watch.lackOf(seen)).reason;
  }
  throw fail(why);
}
