import { Command } from 'commander';
import { addAwsOptions } from '../../client/aws-options.js';
import type { RetryOptions } from '../../client/retry.js';
import { JSON_HELP } from '../outcomes.js';

export function retryCommand(): Command {
  const command = new Command('retry')
    .description('run again the jobs that failed or have no report')
    .argument(
      '[batch]',
      'a batch, a pack, a folder or one key in the input bucket, or its s3:// URL (default: the whole bucket)',
      '',
    )
    .option('--dry-run', 'only list the jobs that would run')
    .option('--json', JSON_HELP);
  return addAwsOptions(command)
    .option('--queue-url <url>', 'the job queue, with the two bucket options')
    .action(async (batch: string, options: RetryOptions) => {
      const { runRetry } = await import('../../client/retry.js');
      process.exitCode = await runRetry(batch, options);
    });
}
