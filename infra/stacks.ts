import { type App, CfnOutput, CrossStackReferences, ReferenceStrength, Stack } from 'aws-cdk-lib';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { DEFAULT_STACK_NAME, STACK_OUTPUTS } from '../src/contract/stack-names.js';
import { Access } from './access.js';
import { Compute } from './compute.js';
import { checkProps, type SimplexBatchProps } from './props.js';
import { Storage } from './storage.js';

/** Adds the data stack and the compute stack, set up from the app's context. Neither names an account or a region. */
export function addStacks(app: App): { data: Stack; compute: Stack } {
  const name: string = app.node.tryGetContext('name') ?? DEFAULT_STACK_NAME;

  const data = new Stack(app, `${name}Data`, { description: 'simplex-batch: the buckets and queues (retained)' });
  const compute = new Stack(app, name, { description: 'simplex-batch: the functions and their alarms' });
  const props = propsOfContext(app, data, compute);
  checkProps(props, data);
  const storage = new Storage(data, 'Storage', props);
  // The setting `inputBucket` replaces one of these by the other, and CloudFormation refuses to remove an export that is
  // imported. So the compute stack reads them as plain outputs. The exports remain for the stacks that import them.
  CrossStackReferences.of(storage.uploadRule ?? storage.input.bucket).produce(ReferenceStrength.BOTH);
  const access = new Access(data, 'Access', storage, [data.stackName, name]);
  const pipeline = new Compute(compute, 'Compute', storage, props);

  // Both stacks have these outputs, so that the command line's `--stack` takes either name.
  const sharedOutputs = {
    inputBucket: storage.input.bucket.bucketName,
    ...(storage.input.prefix && { inputPrefix: storage.input.prefix }),
    resultsBucket: storage.resultsBucket.bucketName,
    jobQueue: storage.jobQueue.queueUrl,
    eventTopic: storage.eventTopic.topicArn,
  };
  addOutputs(data, {
    ...sharedOutputs,
    checkpointBucket: storage.checkpointBucket.bucketName,
    heavyQueue: storage.heavyQueue.queueUrl,
    deadLetterQueue: storage.deadLetterQueue.queueUrl,
    submitterPolicy: access.submitterPolicy.managedPolicyArn,
    readerPolicy: access.readerPolicy.managedPolicyArn,
  });
  addOutputs(compute, {
    ...sharedOutputs,
    solverFunction: pipeline.solverFunction.functionName,
    heavyFunction: pipeline.heavyFunction.functionName,
    deadLetterFunction: pipeline.deadLetterFunction.functionName,
    batchFunction: pipeline.batchFunction.functionName,
    alarmTopic: pipeline.alarmTopic.topicArn,
    dashboard: pipeline.dashboardName,
  });
  return { data, compute };
}

function propsOfContext(app: App, data: Stack, compute: Stack): SimplexBatchProps {
  const text = (key: string): string | undefined => app.node.tryGetContext(key)?.toString();
  const existing = <T>(key: string, find: (id: string, nameOrArn: string) => T): T | undefined => {
    const given = text(key);
    return given ? find(key, given) : undefined;
  };
  return {
    maxConcurrency: contextNumber(app, 'maxConcurrency'),
    memoryMb: contextNumber(app, 'memoryMb'),
    heavyMaxConcurrency: contextNumber(app, 'heavyMaxConcurrency'),
    heavyMemoryMb: contextNumber(app, 'heavyMemoryMb'),
    maxMemoryMb: contextNumber(app, 'maxMemoryMb'),
    alarmEmail: text('alarmEmail'),
    logRetention: contextNumber(app, 'logRetention'),
    allowLoops: contextBoolean(app, 'allowLoops'),
    inputBucket: existing('inputBucket', (id, name) => Bucket.fromBucketName(data, id, name)),
    inputPrefix: text('inputPrefix'),
    encryptionKey: existing('encryptionKey', (id, arn) => Key.fromKeyArn(data, id, arn)),
    eventBus: existing('eventBus', (id, arn) => EventBus.fromEventBusArn(compute, id, arn)),
    alarmTopic: existing('alarmTopic', (id, arn) => Topic.fromTopicArn(compute, id, arn)),
    removalPolicy: text('removalPolicy') as SimplexBatchProps['removalPolicy'],
    bucketProps: { eventBridgeEnabled: contextBoolean(app, 'eventBridgeEnabled') },
  };
}

type Output = keyof typeof STACK_OUTPUTS;

function addOutputs(stack: Stack, values: Partial<Record<Output, string>>): void {
  for (const [key, value] of Object.entries(values)) new CfnOutput(stack, STACK_OUTPUTS[key as Output], { value });
}

/** Values given with `-c` arrive as text. */
function contextNumber(app: App, key: string): number | undefined {
  const value: unknown = app.node.tryGetContext(key);
  if (value === undefined) return undefined;
  if (Number.isNaN(Number(value))) throw new RangeError(`${key} must be a number, but is "${value}".`);
  return Number(value);
}

function contextBoolean(app: App, key: string): boolean | undefined {
  const value: string | undefined = app.node.tryGetContext(key)?.toString();
  if (value === undefined) return undefined;
  if (value !== 'true' && value !== 'false') throw new RangeError(`${key} must be true or false, but is "${value}".`);
  return value === 'true';
}
