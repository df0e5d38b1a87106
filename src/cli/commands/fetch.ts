import { Command } from 'commander';
import { addAwsOptions } from '../../client/aws-options.js';
import type { FetchOptions } from '../../client/fetch.js';
import { addSelectionOptions } from '../options.js';
import { JSON_HELP } from '../outcomes.js';
import { prepareReportFolder } from '../report-files.js';

export function fetchCommand(): Command {
  const command = new Command('fetch')
    .description('bring the reports of a batch to a folder, with a summary')
    .argument('<batch>', 'a batch, a pack, a folder or one key in the input bucket, or its s3:// URL')
    .requiredOption('--out <dir>', 'the folder for the reports')
    .option('--json', JSON_HELP);
  return addAwsOptions(addSelectionOptions(command)).action(async (batch: string, options: FetchOptions) => {
    prepareReportFolder(options.out);
    const { runFetch } = await import('../../client/fetch.js');
    process.exitCode = await runFetch(batch, options);
  });
}
