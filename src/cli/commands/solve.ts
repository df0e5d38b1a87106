import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { findInputs } from '../inputs.js';
import { crashReports, type LocalJob } from '../local-job.js';
import { ModelCommand, wholeNumber } from '../options.js';
import { type Outcome, Tally } from '../outcomes.js';
import { prepareReportFolder, saveReports } from '../report-files.js';
import { runInWorkers } from '../worker-pool.js';

interface SolveOptions {
  readonly out: string;
  readonly jobs?: number;
}

export function solveCommand(): Command {
  const command = new ModelCommand('solve');
  return command
    .description('solve models on this machine, without AWS')
    .requiredOption('--out <dir>', 'the folder for the reports')
    .option('--jobs <n>', 'models to solve at once (default: one a core)', wholeNumber(1, 1024))
    .action((paths: string[], options: SolveOptions) => solve(paths, command.flagWords, options));
}

async function solve(paths: string[], flagWords: string[], { out, jobs }: SolveOptions): Promise<void> {
  const { models, skipped } = findInputs(paths, out);
  prepareReportFolder(out);
  const tally = new Tally(skipped);
  await runInWorkers<LocalJob, Outcome>(
    models.map((input) => ({ input, flagWords, out })),
    {
      script: new URL('./solve-worker.js', import.meta.url),
      size: jobs ?? availableParallelism(),
      onAnswer: ({ input }, outcome) => tally.add(input.name, outcome),
      onCrash: ({ input }, error) => tally.add(input.name, saveReports(out, input.name, crashReports(input, error))),
    },
  );
  process.exitCode = tally.finish(`Reports are in ${out}`);
}
