import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { ENVIRONMENT, RETENTION_DAYS } from '../src/contract/settings.js';
import { TASK_LANE } from '../src/contract/tasks.js';
import type { CommonFunctionSpec } from './bundled-function.js';
import { privateQueue } from './encryption.js';
import { taskPermissions } from './function-permissions.js';
import { acknowledgeNagRule, sendTo } from './permissions.js';
import { queueFunction } from './queue-function.js';
import type { Storage } from './storage.js';

/** The queue that SolveBatchTask sends its token to, and the function that answers it. */
export class TaskLane extends Construct {
  readonly queue: Queue;
  readonly function: LambdaFunction;

  /** `announcers` are the functions that may end a batch. */
  constructor(scope: Construct, storage: Storage, common: CommonFunctionSpec, announcers: readonly LambdaFunction[]) {
    super(scope, 'Tasks');
    const { jobQueue } = storage;
    this.queue = privateQueue(this, 'Queue', jobQueue.encryptionMasterKey, {
      retentionPeriod: Duration.days(RETENTION_DAYS.jobs),
      visibilityTimeout: Duration.seconds(TASK_LANE.visibilitySeconds),
      // Its messages are of no use without the state machines.
      removalPolicy: RemovalPolicy.DESTROY,
    });
    acknowledgeNagRule(this.queue, 'SQS3', 'A message is tried until it is handled, because a state waits for it.');

    this.function = queueFunction(this, 'Function', {
      ...common,
      bundle: 'tasks',
      description: 'Answers the Step Functions states that wait for a batch.',
      queue: this.queue,
      lane: TASK_LANE,
      maxConcurrency: 2,
      permissions: taskPermissions(storage),
    });
    for (const lambda of [...announcers, this.function]) {
      lambda.addEnvironment(ENVIRONMENT.taskQueueUrl, this.queue.queueUrl);
      for (const statement of sendTo(this.queue)) lambda.addToRolePolicy(statement);
    }
  }
}
