import { Command } from 'commander';
import { addAwsOptions } from '../../client/aws-options.js';
import type { ListOptions } from '../../client/list.js';
import { wholeNumber } from '../options.js';
import { JSON_HELP } from '../outcomes.js';

export function listCommand(): Command {
  const command = new Command('list')
    .description('show the batches and packs in the input bucket, newest first, with their progress')
    .argument('[prefix]', 'only those whose names begin with this', '')
    .option('--limit <count>', 'show at most this many', wholeNumber(1, 1e6), 50)
    .option('--json', JSON_HELP);
  return addAwsOptions(command).action(async (prefix: string, options: ListOptions) => {
    const { runList } = await import('../../client/list.js');
    await runList(prefix, options);
  });
}
