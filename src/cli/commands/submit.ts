import { type Command, Option } from 'commander';
import { findInputs } from '../inputs.js';
import { ModelCommand, wholeNumber } from '../options.js';
import { Tally } from '../outcomes.js';
import { AWS_OPTIONS, addAwsOptions } from '../remote/aws-options.js';
import { assignKeys, newBatchName } from '../remote/batch-keys.js';
import type { DeploymentOptions } from '../remote/deployment.js';
import { prepareReportFolder } from '../report-files.js';

interface SubmitOptions extends DeploymentOptions {
  readonly wait?: boolean;
  readonly out?: string;
  readonly batch?: string;
  readonly timeout: number;
}

/** Above the hour that the queue may take to deliver a message for the last time. */
const DEFAULT_TIMEOUT_SECONDS = 7200;

export function submitCommand(): Command {
  const command = new ModelCommand('submit');
  command
    .description('upload models to the pipeline')
    .option('--wait', 'wait for the reports')
    .option('--out <dir>', 'bring the reports to this folder (implies --wait)')
    .addOption(
      new Option('--local', 'run the embedded pipeline for this command (implies --wait)').conflicts(AWS_OPTIONS),
    )
    .option('--batch <name>', 'the folder in the buckets (default: a new one, named by the time)')
    .option(
      '--timeout <seconds>',
      'stop waiting when no report has come for this long',
      wholeNumber(1, 1e7),
      DEFAULT_TIMEOUT_SECONDS,
    );
  return addAwsOptions(command).action((paths: string[], options: SubmitOptions) =>
    submit(paths, command.flagWords, options),
  );
}

async function submit(paths: string[], flagWords: string[], options: SubmitOptions): Promise<void> {
  const { out, local, batch: name = newBatchName() } = options;
  const { models, skipped } = findInputs(paths, out);
  const inputs = assignKeys(name, models);
  if (out !== undefined) prepareReportFolder(out);
  // The embedded pipeline ends with the command, so not waiting for it would drop the models.
  const wait = Boolean(options.wait || local) || out !== undefined;

  const { runBatch } = await import('../remote/run-batch.js');
  const tally = new Tally(skipped);
  const stored = await runBatch(
    { name, inputs, flagWords, wait, timeoutSeconds: options.timeout, out },
    options,
    tally,
  );

  if (out !== undefined) process.exitCode = tally.finish(`Reports are in ${out}`);
  else if (local) process.exitCode = tally.finish('Add --out DIR to keep the reports.');
  else process.exitCode = tally.finish(`Reports ${wait ? 'are' : 'will be'} in ${stored}`);
}
