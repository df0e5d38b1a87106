import { App, CfnOutput, Duration, RemovalPolicy, Stack, Validations } from 'aws-cdk-lib';
import { SubnetType, Vpc } from 'aws-cdk-lib/aws-ec2';
import { EventBus } from 'aws-cdk-lib/aws-events';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Tracing } from 'aws-cdk-lib/aws-lambda';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { DefinitionBody, JsonPath, StateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { SimplexBatch, SolveBatchTask } from '../../infra/index.js';
import { OUTPUTS } from './aws-calls.js';

export const PREFIX = 'planning/models/';

/** A stack with every prop set and a state machine that waits for `$.key`. Its outputs are those of `OUTPUTS`. */
export function companyStack(app = new App(), stackName = 'Company') {
  const stack = new Stack(app, stackName);
  // New CDK apps have this flag. Without it, CDK gives the bucket of logs an ACL.
  stack.node.setContext('@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy', true);
  const theirs = new Construct(stack, 'Theirs');
  const encryptionKey = new Key(theirs, 'Key', { enableKeyRotation: true });
  const logs = new Bucket(theirs, 'Logs', { enforceSSL: true });
  const eventBus = new EventBus(theirs, 'Bus');
  const subnetConfiguration = [{ name: 'inner', subnetType: SubnetType.PRIVATE_ISOLATED }];
  const pipeline = new SimplexBatch(stack, 'Solver', {
    maxConcurrency: 20,
    memoryMb: 2048,
    heavyMaxConcurrency: 4,
    heavyMemoryMb: 4096,
    alarmEmail: 'operator@example.com',
    logRetention: RetentionDays.ONE_YEAR,
    allowLoops: false,
    maxMemoryMb: 2048,
    inputBucket: new Bucket(theirs, 'Data', { enforceSSL: true, encryptionKey, serverAccessLogsBucket: logs }),
    inputPrefix: PREFIX,
    encryptionKey,
    eventBus,
    alarmTopic: new Topic(theirs, 'Alarms', { enforceSSL: true }),
    removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
    functionProps: { vpc: new Vpc(theirs, 'Network', { subnetConfiguration }), tracing: Tracing.ACTIVE },
    bucketProps: {
      versioned: true,
      lifecycleRules: [{ id: 'a-year', expiration: Duration.days(365) }],
      serverAccessLogsBucket: logs,
      eventBridgeEnabled: false,
    },
  });
  const solve = new SolveBatchTask(theirs, 'Solve', { pipeline, key: JsonPath.stringAt('$.key') });
  const machine = new StateMachine(theirs, 'Machine', { definitionBody: DefinitionBody.fromChainable(solve) });
  for (const rule of ['S1', 'VPC7', 'SF1', 'SF2']) {
    Validations.of(theirs).acknowledge({ id: `AwsSolutions-${rule}`, reason: "These are not the pipeline's." });
  }

  const tasks = pipeline.enableTasks();
  const values = {
    inputPrefix: pipeline.inputPrefix,
    eventTopic: pipeline.eventTopic.topicArn,
    eventBus: eventBus.eventBusName,
    key: encryptionKey.keyId,
    stateMachine: machine.stateMachineArn,
  };
  for (const [name, part] of Object.entries({ ...pipeline, taskQueue: tasks.queue, taskFunction: tasks.function })) {
    if (name in OUTPUTS)
      values[name] ??= part.bucketName ?? part.queueUrl ?? part.functionName ?? part.managedPolicyArn;
  }
  for (const [name, value] of Object.entries(values)) if (value) new CfnOutput(stack, OUTPUTS[name], { value });
  return stack;
}
