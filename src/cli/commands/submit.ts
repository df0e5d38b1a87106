import { type Command, Option } from 'commander';
import { AWS_OPTIONS, addAwsOptions } from '../../client/aws-options.js';
import { assignKeys, checkBatchName } from '../../client/batch-keys.js';
import type { DeploymentOptions } from '../../client/deployment.js';
import { DEADLINE_HOURS, MANIFEST_LIMITS } from '../../contract/batch-limits.js';
import { UsageError } from '../errors.js';
import { findInputs } from '../inputs.js';
import { checkPacks } from '../local-packs.js';
import { deadlineTime, ModelCommand, refuseSelection, wholeNumber } from '../options.js';
import { JSON_HELP, KEEP_REPORTS } from '../outcomes.js';
import { prepareReportFolder } from '../report-files.js';
import { finishInFolder } from '../summary-files.js';
import { Tally } from '../tally.js';

interface SubmitOptions extends DeploymentOptions {
  readonly wait?: boolean;
  readonly pack?: boolean;
  readonly add?: boolean;
  readonly out?: string;
  readonly batch?: string;
  readonly deadline?: string;
  readonly json?: boolean;
  readonly timeout: number;
}

/**
 * One solve may take three hours, and between its invocations it waits behind other heavy jobs. So by default the
 * command waits for a report as long as a batch does.
 */
const DEFAULT_TIMEOUT_SECONDS = DEADLINE_HOURS.default * 3600;

export function submitCommand(): Command {
  const command = new ModelCommand('submit');
  command
    .description('upload models to the pipeline')
    .option('--wait', 'wait for the reports')
    .option('--out <dir>', 'bring the reports to this folder (implies --wait)')
    .addOption(
      new Option('--local', 'run the embedded pipeline for this command (implies --wait)').conflicts([...AWS_OPTIONS]),
    )
    .option('--pack', 'upload small models in packs, which is much faster and cheaper')
    .option('--batch <name>', 'the folder in the buckets (default: that of an interrupted run, else a new one)')
    .addOption(new Option('--add', 'add or correct files in the batch, and keep its others').conflicts('local'))
    .option(
      '--deadline <when>',
      'close the batch then, finished or not: 90m, 12h, 2d or a time (default: 24h)',
      deadlineTime,
    )
    .option('--json', JSON_HELP)
    .option(
      '--timeout <seconds>',
      'stop waiting when no report has come for this long',
      wholeNumber(1, 1e7),
      DEFAULT_TIMEOUT_SECONDS,
    );
  return addAwsOptions(command)
    .option('--queue-url <url>', 'the job queue, with the two bucket options')
    .action((paths: string[], options: SubmitOptions) => submit(paths, command, options));
}

async function submit(
  paths: string[],
  { flagWords, selection, scenarios }: ModelCommand,
  options: SubmitOptions,
): Promise<void> {
  const { out, local, batch: name, deadline } = options;
  if (local && out === undefined) refuseSelection(selection);
  if (name !== undefined) checkBatchName(name);
  else if (options.add) throw new UsageError('--add needs the batch to add to: pass --batch NAME.');
  const { models, skipped } = await checkPacks(findInputs(paths, out, scenarios), flagWords);
  if (models.length > MANIFEST_LIMITS.inputs) {
    throw new UsageError(
      `A batch has at most ${MANIFEST_LIMITS.inputs} models; found ${models.length}. Submit them apart.`,
    );
  }
  const inputs = assignKeys(models);
  if (out !== undefined) prepareReportFolder(out);
  // The embedded pipeline ends with the command, so not waiting for it would drop the models.
  const wait = Boolean(options.wait || local) || out !== undefined;

  const { runBatch } = await import('../../client/run-batch.js');
  const tally = new Tally(skipped, options.json, selection);
  const batch = {
    name,
    paths: scenarios === undefined ? paths : [...paths, scenarios],
    inputs,
    flagWords,
    pack: Boolean(options.pack),
    add: Boolean(options.add),
    deadline,
    wait,
    timeoutSeconds: options.timeout,
    out,
  };
  const submitted = await runBatch(batch, options, tally);

  const facts = local ? {} : submitted;
  if (out !== undefined)
    process.exitCode = await finishInFolder(out, local ? paths.join(', ') : submitted.batch, tally, facts);
  else if (local) process.exitCode = await tally.finish(KEEP_REPORTS);
  else process.exitCode = await tally.finish(`Reports ${wait ? 'are' : 'will be'} in ${submitted.results}`, facts);
}
