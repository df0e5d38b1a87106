// Runs scenario tables from this machine's disk. They are cut as in the pipeline, and each run of rows starts afresh, so
// the results do not depend on the number of workers.
import { existsSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import {
  indexTable,
  readRun,
  type ScenarioRow,
  type TableIndex,
  type TableLayout,
} from '../formats/scenarios/table.js';
import { missingModel, ScenarioRunner } from '../pack/scenarios.js';
import { selectionWords } from '../report/summary/decisions.js';
import type { Input } from './inputs.js';
import { crashError, type JobSettings, type LocalReply, packJobOf } from './local-job.js';
import { sourceOfFile } from './local-packs.js';
import { outcomeOfRow } from './outcomes.js';
import { saveScenario } from './report-files.js';
import type { Placed, PlaceMember } from './report-paths.js';

/** Some consecutive rows of a table. */
export interface TableJob extends JobSettings {
  readonly input: Input;
  readonly layout: TableLayout;
  /** The position of its first row in the table. */
  readonly index: number;
  readonly rows: readonly ScenarioRow[];
  /** Where each row's reports go, if they are to be saved. */
  readonly places?: readonly Placed[];
}

/** @throws InputError if the table or its model cannot be read, or they do not suit each other. */
export async function checkTable(input: Input, flagWords: readonly string[]): Promise<TableIndex> {
  const file = await open(input.path);
  try {
    return await indexTable(await sourceOfFile(file), (layout) => runnerFor({ input, layout, flagWords }).runRows);
  } finally {
    await file.close();
  }
}

export async function* tableJobs(
  { table, ...input }: Input & { readonly table: TableIndex },
  settings: JobSettings,
  place: PlaceMember,
): AsyncGenerator<TableJob> {
  const savesReports = settings.out !== undefined && settings.flagWords.includes('--reports');
  const { layout, runs } = table;
  const file = await open(input.path);
  try {
    const source = await sourceOfFile(file);
    for (const run of runs) {
      const rows = readRun(layout, run, await source.read(run.start, run.end));
      const places = savesReports ? rows.map(({ name }) => place(input, name)) : undefined;
      yield { ...settings, input, layout, index: run.first - 1, rows, places };
    }
  } finally {
    await file.close();
  }
}

export function runTableJob(job: TableJob): LocalReply {
  const { rows, places, out } = job;
  const runner = runnerFor(job);
  const attempt = (row: ScenarioRow) => {
    try {
      return runner.run(row);
    } catch (error) {
      return runner.unsolved(row, 'failed', crashError(error));
    }
  };
  const outcomes = rows.map((row, at) => {
    const output = attempt(row);
    return out !== undefined && places ? saveScenario(out, places[at], output) : outcomeOfRow(output.row);
  });
  return { outcomes };
}

function runnerFor(job: Pick<TableJob, 'input' | 'layout' | 'flagWords' | 'selection'>): ScenarioRunner {
  const { input, layout, flagWords, selection = {} } = job;
  const { model } = input;
  if (!model || !existsSync(model.path)) throw missingModel(input.name);
  const base = { key: model.name, path: model.path, bytes: readFileSync(model.path) };
  return new ScenarioRunner(packJobOf(input, [...flagWords, selectionWords(selection)]), layout, base);
}
