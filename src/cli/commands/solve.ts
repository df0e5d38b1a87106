import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { checkPacks } from '../../files/checked-inputs.js';
import { findInputs } from '../../files/inputs.js';
import { formatOfKey } from '../../formats/index.js';
import { isArchiveKey } from '../../pack/names.js';
import { countRows } from '../census.js';
import { UsageError } from '../errors.js';
import { ModelCommand, refuseSelection, wholeNumber } from '../options.js';
import { exitCodeOf, JSON_HELP, KEEP_REPORTS } from '../outcomes.js';
import { printText } from '../output.js';
import { withProgress } from '../progress.js';
import { solveIntoFolder } from '../solve/into-folder.js';
import { type Run, solveInputs } from '../solve/run.js';
import type { Settings } from '../solve/task.js';
import { Workers } from '../solve/workers.js';
import { restoreOutcomes, withLine } from '../stored-outcomes.js';
import { prepareReportFolder } from '../summary-files.js';
import { Tally } from '../tally.js';

interface SolveCommandOptions {
  readonly out?: string;
  readonly jobs?: number;
  readonly json?: boolean;
}

export function solveCommand(): Command {
  const command = new ModelCommand('solve');
  return command
    .description('solve models on this machine, without AWS')
    .option(
      '--out <dir>',
      "the folder for the reports (default: print one file's report, or a line for each of several)",
    )
    .option('--jobs <n>', 'models to solve at once (default: one a core)', wholeNumber(1, 1024))
    .option('--json', JSON_HELP)
    .action((paths: string[], options: SolveCommandOptions) => solve(paths, command, options));
}

async function solve(paths: string[], command: ModelCommand, options: SolveCommandOptions): Promise<void> {
  const { flagWords, selection, scenarios, decisions } = command;
  const { out, json, jobs = availableParallelism() } = options;
  if (out === undefined) {
    refuseSelection(selection);
    if (flagWords.includes('--decisions') && decisions !== 'none') {
      throw new UsageError('--decisions chooses how the table of decisions is saved: add --out DIR.');
    }
  }
  const found = findInputs(paths, out, scenarios);
  if (out !== undefined) prepareReportFolder(out, decisions);
  const [first] = found.models;
  const isOneModel = paths.length === 1 && first.path === paths[0] && formatOfKey(first.name) !== undefined;
  const print = out === undefined && isOneModel ? (json ? 'json' : 'text') : undefined;
  const settings: Settings = { out, print, selection };

  // The first worker starts while the packs are read.
  const workers = new Workers(jobs, settings, found.models.length > 1 || isArchiveKey(first.name));
  try {
    const { models: inputs, skipped } = await checkPacks(found, flagWords, selection, workers.traitsOf.bind(workers));
    const run = { inputs, flagWords, settings, workers, jobs };
    if (print) process.exitCode = await printReport(run);
    else {
      const tally = new Tally(skipped, json, selection, decisions);
      const folder = out !== undefined && { out, paths, title: scenarios ?? paths.join(', ') };
      process.exitCode = await (folder ? solveIntoFolder(run, tally, folder) : printLines(run, tally));
    }
  } finally {
    await workers.close();
  }
}

async function printReport(run: Run): Promise<number> {
  const statuses: string[] = [];
  await withProgress('Solving', 1, () =>
    solveInputs(run, {
      onSolved({ rows, printed = '' }) {
        printText(printed);
        statuses.push(withLine(restoreOutcomes(rows)[0]).status);
      },
    }),
  );
  return exitCodeOf(statuses);
}

async function printLines(run: Run, tally: Tally): Promise<number> {
  await withProgress('Solving', countRows(run.inputs), (tick) =>
    solveInputs(run, {
      onSolved: (entry) => tick(tally.addStored(run.inputs[entry.input], entry, entry.first).length),
    }),
  );
  return tally.finish(KEEP_REPORTS);
}
