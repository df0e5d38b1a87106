import { Names } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { Construct } from 'constructs';
import { DEAD_LETTER_LANE, ENVIRONMENT, HEAVY_LANE, SOLVER_LANE } from '../src/contract/settings.js';
import { batchFunction } from './batch-function.js';
import { functionPermissions } from './function-permissions.js';
import { Monitoring } from './monitoring.js';
import type { SimplexBatchProps } from './props.js';
import { queueFunction } from './queue-function.js';
import type { Storage } from './storage.js';
import { TaskLane } from './task-lane.js';

/**
 * With the batch function's 1, these add up to the 10 invocations that a new account may run at once. Lambda accepts no
 * cap below 2. Going over the account's quota is harmful, because throttling uses up a message's deliveries.
 */
const CONCURRENCY = { solver: 5, heavy: 2, deadLetters: 2 };

/** Everything that can be deleted and made again without losing a model or a report. */
export class Compute extends Construct {
  readonly solverFunction: LambdaFunction;
  readonly heavyFunction: LambdaFunction;
  readonly deadLetterFunction: LambdaFunction;
  readonly batchFunction: LambdaFunction;
  readonly alarmTopic: ITopic;
  readonly dashboardName: string;
  /** Adds the queue and the function that SolveBatchTask needs. */
  readonly addTaskLane: () => TaskLane;

  constructor(scope: Construct, id: string, storage: Storage, props: SimplexBatchProps) {
    super(scope, id);
    const { input, resultsBucket, checkpointBucket, jobQueue, heavyQueue, deadLetterQueue } = storage;
    const { eventBus } = props;

    // `service` is the metrics' only dimension. It contains the stack's name and this construct's path, so no two
    // pipelines share it.
    const service = Names.uniqueResourceName(this, { maxLength: 128, separator: '-', allowedSpecialCharacters: '-' });
    const common = {
      logRetention: props.logRetention ?? RetentionDays.ONE_MONTH,
      allowLoops: props.allowLoops ?? true,
      maxMemoryMb: props.maxMemoryMb,
      functionProps: props.functionProps,
      environment: {
        [ENVIRONMENT.inputBucket]: input.bucket.bucketName,
        ...(input.prefix && { [ENVIRONMENT.inputPrefix]: input.prefix }),
        [ENVIRONMENT.resultsBucket]: resultsBucket.bucketName,
        [ENVIRONMENT.checkpointBucket]: checkpointBucket.bucketName,
        [ENVIRONMENT.jobQueueUrl]: jobQueue.queueUrl,
        [ENVIRONMENT.heavyQueueUrl]: heavyQueue.queueUrl,
        [ENVIRONMENT.eventTopicArn]: storage.eventTopic.topicArn,
        ...(eventBus && { [ENVIRONMENT.eventBusArn]: eventBus.eventBusArn }),
        POWERTOOLS_SERVICE_NAME: service,
      },
    };
    const permissions = functionPermissions(storage, props);

    this.solverFunction = queueFunction(this, 'Solver', {
      ...common,
      bundle: 'solver',
      description: 'Solves the models that reach the input bucket, and writes their reports.',
      queue: jobQueue,
      lane: { ...SOLVER_LANE, memoryMb: props.memoryMb ?? SOLVER_LANE.memoryMb },
      maxConcurrency: props.maxConcurrency ?? CONCURRENCY.solver,
      permissions: permissions.solver,
    });
    this.heavyFunction = queueFunction(this, 'Heavy', {
      ...common,
      bundle: 'heavy',
      description: 'Solves large or slow models, one at a time, over several invocations if need be.',
      queue: heavyQueue,
      lane: { ...HEAVY_LANE, memoryMb: props.heavyMemoryMb ?? HEAVY_LANE.memoryMb },
      maxConcurrency: props.heavyMaxConcurrency ?? CONCURRENCY.heavy,
      permissions: permissions.heavy,
    });
    this.deadLetterFunction = queueFunction(this, 'DeadLetters', {
      ...common,
      bundle: 'dead-letters',
      description: 'Writes a report for each job that could not be finished.',
      queue: deadLetterQueue,
      lane: DEAD_LETTER_LANE,
      maxConcurrency: CONCURRENCY.deadLetters,
      permissions: permissions.deadLetters,
    });
    this.batchFunction = batchFunction(this, 'Batches', {
      ...common,
      permissions: permissions.batches,
    });

    const monitoring = new Monitoring(this, 'Monitoring', {
      service,
      storage,
      functions: {
        solver: this.solverFunction,
        heavy: this.heavyFunction,
        deadLetters: this.deadLetterFunction,
        batches: this.batchFunction,
      },
      allowLoops: common.allowLoops,
      alarmEmail: props.alarmEmail,
      alarmTopic: props.alarmTopic,
      encryptionKey: props.encryptionKey,
    });
    this.alarmTopic = monitoring.alarmTopic;
    this.dashboardName = monitoring.dashboardName;

    this.addTaskLane = () => {
      const announcers = [this.solverFunction, this.heavyFunction, this.deadLetterFunction, this.batchFunction];
      const lane = new TaskLane(this, storage, common, announcers);
      const meaning = 'The task function crashed or could not start: state machines may wait too long.';
      monitoring.addAlarm('TaskErrors', { metric: lane.function.metricErrors(), when: 1, meaning });
      return lane;
    };
  }
}
