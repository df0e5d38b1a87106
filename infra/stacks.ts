import { type App, CfnOutput, Stack } from 'aws-cdk-lib';
import { DEFAULT_STACK_NAME, STACK_OUTPUTS } from '../src/pipeline/stack-names.js';
import { Compute } from './compute.js';
import { Storage } from './storage.js';

/** Adds the data stack and the compute stack, set up from the app's context. Neither names an account or a region. */
export function addStacks(app: App): { data: Stack; compute: Stack } {
  const name: string = app.node.tryGetContext('name') ?? DEFAULT_STACK_NAME;

  const data = new Stack(app, `${name}Data`, { description: 'simplex-batch: the buckets and queues (retained)' });
  const storage = new Storage(data, 'Storage');

  const compute = new Stack(app, name, { description: 'simplex-batch: the solver' });
  const { solverFunction } = new Compute(compute, 'Compute', storage, {
    maxConcurrency: contextNumber(app, 'maxConcurrency'),
    memoryMb: contextNumber(app, 'memoryMb'),
    logRetention: contextNumber(app, 'logRetention'),
  });

  // Either stack's name leads the command line to the buckets.
  for (const stack of [data, compute]) {
    new CfnOutput(stack, STACK_OUTPUTS.inputBucket, { value: storage.inputBucket.bucketName });
    new CfnOutput(stack, STACK_OUTPUTS.resultsBucket, { value: storage.resultsBucket.bucketName });
  }
  new CfnOutput(data, STACK_OUTPUTS.jobQueue, { value: storage.jobQueue.queueUrl });
  new CfnOutput(data, STACK_OUTPUTS.deadLetterQueue, { value: storage.deadLetterQueue.queueUrl });
  new CfnOutput(compute, STACK_OUTPUTS.solverFunction, { value: solverFunction.functionName });
  return { data, compute };
}

/** Values given with `-c` arrive as text. */
function contextNumber(app: App, key: string): number | undefined {
  const value: unknown = app.node.tryGetContext(key);
  if (value === undefined) return undefined;
  if (Number.isNaN(Number(value))) throw new RangeError(`${key} must be a number, but is "${value}".`);
  return Number(value);
}
