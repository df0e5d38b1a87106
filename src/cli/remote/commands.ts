// The arguments of the commands that work on a pipeline. Their code, with the AWS SDK, is loaded only when one runs.
import { Command, Option } from 'commander';
import { DEADLINE_HOURS } from '../../contract/batch-limits.js';
import { DECISION_FORMS } from '../../formats/flags.js';
import { addSelectionOptions, deadlineTime, ModelCommand, wholeNumber } from '../options.js';
import { JSON_HELP } from '../outcomes.js';
import { AWS_OPTIONS, addAwsOptions } from './aws-options.js';

const BATCH_HELP = 'a batch, a pack, a folder or one key in the input bucket, or its s3:// URL';
const QUEUE_OPTION = ['--queue-url <url>', 'the job queue, with the two bucket options'] as const;

/**
 * One solve may take hours, and between its invocations it waits behind other heavy jobs. So by default the command
 * waits for a report as long as a batch does.
 */
const DEFAULT_TIMEOUT_SECONDS = DEADLINE_HOURS.default * 3600;

const manage = () => import('./manage.js');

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
    .option('--replace', 'let the batch lose the files that this command does not name')
    .option(
      '--deadline <when>',
      'close the batch then, finished or not: 90m, 12h, 2d or a time (default: 24h after its latest report)',
      deadlineTime,
    )
    .option(
      '--timeout <seconds>',
      'stop waiting when no report has come for this long',
      wholeNumber(1, 1e7),
      DEFAULT_TIMEOUT_SECONDS,
    );
  return remote(command)
    .option(...QUEUE_OPTION)
    .action(async (paths, options) => {
      process.exitCode = await (await import('./submit.js')).runSubmit(paths, command, options);
    });
}

export function listCommand(): Command {
  const command = new Command('list')
    .description('show the batches and packs in the input bucket, newest first, with their progress')
    .argument('[prefix]', 'only those whose names begin with this', '')
    .option('--limit <count>', 'show at most this many', wholeNumber(1, 1e6), 50);
  return remote(command).action(async (prefix, options) => (await manage()).runList(prefix, options));
}

export function statusCommand(): Command {
  const command = new Command('status')
    .description('count the reports of a batch, and estimate the time left')
    .argument('<batch>', BATCH_HELP);
  return remote(command).action(async (batch, options) => (await manage()).runStatus(batch, options));
}

export function fetchCommand(): Command {
  const command = new Command('fetch')
    .description('bring the reports of a batch to a folder, with a summary and the table of decisions')
    .argument('<batch>', BATCH_HELP)
    .requiredOption('--out <dir>', 'the folder for the reports')
    .addOption(
      new Option('--decisions <form>', "the form of the table of decisions (default: the batch's)").choices(
        DECISION_FORMS,
      ),
    );
  return remote(addSelectionOptions(command)).action(async (batch, options) => {
    process.exitCode = await (await manage()).runFetch(batch, options);
  });
}

export function retryCommand(): Command {
  const command = new Command('retry')
    .description('run again the jobs that failed or have no report')
    .argument('[batch]', `${BATCH_HELP} (default: the whole bucket)`, '')
    .option('--dry-run', 'only list the jobs that would run');
  return remote(command)
    .option(...QUEUE_OPTION)
    .action(async (batch, options) => (await manage()).runRetry(batch, options));
}

export function cancelCommand(): Command {
  const command = new Command('cancel')
    .description('stop solving a batch, and keep the reports that it has')
    .argument('<batch>', 'a batch, a pack or a folder in the input bucket, or its s3:// URL');
  return remote(command).action(async (batch, options) => (await manage()).runCancel(batch, options));
}

function remote(command: Command): Command {
  return addAwsOptions(command.option('--json', JSON_HELP));
}
