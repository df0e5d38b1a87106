import { Command } from 'commander';
import { addAwsOptions } from '../../client/aws-options.js';
import type { DeploymentOptions } from '../../client/deployment.js';
import { JSON_HELP } from '../outcomes.js';

export function cancelCommand(): Command {
  const command = new Command('cancel')
    .description('stop solving a batch, and keep the reports that it has')
    .argument('<batch>', 'a batch, a pack or a folder in the input bucket, or its s3:// URL')
    .option('--json', JSON_HELP);
  return addAwsOptions(command).action(async (batch: string, options: DeploymentOptions & { json?: boolean }) => {
    const { runCancel } = await import('../../client/cancel.js');
    await runCancel(batch, options);
  });
}
