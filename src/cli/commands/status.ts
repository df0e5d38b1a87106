import { Command } from 'commander';
import { addAwsOptions } from '../../client/aws-options.js';
import type { DeploymentOptions } from '../../client/deployment.js';
import { JSON_HELP } from '../outcomes.js';

export function statusCommand(): Command {
  const command = new Command('status')
    .description('count the reports of a batch, and estimate the time left')
    .argument('<batch>', 'a batch, a pack, a folder or one key in the input bucket, or its s3:// URL')
    .option('--json', JSON_HELP);
  return addAwsOptions(command).action(async (batch: string, options: DeploymentOptions & { json?: boolean }) => {
    const { runStatus } = await import('../../client/status.js');
    await runStatus(batch, options);
  });
}
