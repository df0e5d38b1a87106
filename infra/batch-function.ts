import { Duration } from 'aws-cdk-lib';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction as LambdaTarget } from 'aws-cdk-lib/aws-events-targets';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { BATCH_FUNCTION } from '../src/contract/batch-limits.js';
import { type BundledFunctionSpec, bundledFunction } from './bundled-function.js';

/**
 * The function that finishes batches. It runs every minute, which uses one unit of concurrency without reserving it.
 */
export function batchFunction(
  scope: Construct,
  id: string,
  spec: Omit<BundledFunctionSpec, 'bundle' | 'description' | 'lane'>,
): LambdaFunction {
  const lambda = bundledFunction(scope, id, {
    ...spec,
    bundle: 'batches',
    description: 'Follows each open batch, writes its summary and announces it.',
    lane: BATCH_FUNCTION,
  });
  // The next scheduled run serves as the retry. Lambda's own retries of failed or throttled runs would only overlap it.
  lambda.configureAsyncInvoke({ retryAttempts: 0, maxEventAge: Duration.minutes(1) });
  new Rule(scope, `${id}Schedule`, {
    description: 'simplex-batch: advance the open batches',
    schedule: Schedule.rate(Duration.minutes(1)),
    targets: [new LambdaTarget(lambda)],
  });
  return lambda;
}
