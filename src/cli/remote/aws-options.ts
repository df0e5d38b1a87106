import { type Command, Option } from 'commander';
import type { ConnectOptions } from '../../client/api.js';
import { DEFAULT_STACK_NAME } from '../../contract/stack-names.js';

export interface AwsOptions extends Omit<ConnectOptions, 'endpoint' | 'credentials'> {
  readonly endpointUrl?: string;
  /** Run the embedded pipeline for this command. */
  readonly local?: boolean;
}

/** The names under which commander keeps the options below. */
export const AWS_OPTIONS = [
  'stack',
  'inputBucket',
  'inputPrefix',
  'resultsBucket',
  'profile',
  'region',
  'endpointUrl',
] as const;

/** The options as words for a shell, so that a message can suggest another command on the same deployment. */
export function awsOptionWords(options: AwsOptions): string[] {
  return AWS_OPTIONS.flatMap((name) => {
    const value = options[name];
    if (value === undefined) return [];
    const word = /^[\w.:/@-]+$/.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`;
    return [`--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`, word];
  });
}

/** The options by which a command finds a deployment. */
export function addAwsOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--stack <name>', `the deployed stack (default: ${DEFAULT_STACK_NAME})`).conflicts('inputBucket'),
    )
    .option('--input-bucket <name>', 'with --results-bucket, in place of a stack')
    .option('--results-bucket <name>', 'with --input-bucket, in place of a stack')
    .option('--input-prefix <folder>', "the folder that the pipeline watches (default: the stack's, if it has one)")
    .option('--profile <name>', 'the AWS profile')
    .option('--region <name>', 'the AWS region')
    .option('--endpoint-url <url>', 'an endpoint in place of AWS, such as that of "simplex-batch local"');
}
