import { Names } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import type { LaneSettings } from '../src/contract/settings.js';
import { type BundledFunctionSpec, bundledFunction } from './bundled-function.js';
import { receiveFrom } from './permissions.js';

interface QueueFunctionSpec extends BundledFunctionSpec {
  readonly queue: IQueue;
  readonly lane: Pick<LaneSettings, 'timeoutSeconds' | 'memoryMb' | 'batchSize'>;
  readonly maxConcurrency: number;
}

/** A function that a queue feeds. */
export function queueFunction(scope: Construct, id: string, spec: QueueFunctionSpec): LambdaFunction {
  const { queue } = spec;
  const lambda = bundledFunction(scope, id, { ...spec, permissions: [...spec.permissions, ...receiveFrom(queue)] });
  // CDK's SqsEventSource would let the function decrypt anything under the queue's key. The mapping keeps the id that
  // it would give, so that deployed stacks update in place.
  lambda.addEventSourceMapping(`SqsEventSource:${Names.nodeUniqueId(queue.node)}`, {
    eventSourceArn: queue.queueArn,
    batchSize: spec.lane.batchSize,
    // Without this, Lambda deletes the messages that the handler reports as failed.
    reportBatchItemFailures: true,
    // The cap is on the mapping because a new account cannot reserve concurrency.
    maxConcurrency: spec.maxConcurrency,
  });
  return lambda;
}
