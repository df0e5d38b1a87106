import { Aws, Duration } from 'aws-cdk-lib';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import {
  FieldUtils,
  JsonPath,
  QueryLanguage,
  TaskStateBase,
  type TaskStateBaseProps,
  Timeout,
} from 'aws-cdk-lib/aws-stepfunctions';
import type { Construct } from 'constructs';
import { RETENTION_DAYS } from '../src/contract/settings.js';
import { TASK_ERRORS, type TaskRequest } from '../src/contract/tasks.js';
import { sendTo } from './permissions.js';
import type { SimplexBatch } from './simplex-batch.js';

export interface SolveBatchTaskProps
  extends Omit<TaskStateBaseProps, 'integrationPattern' | 'heartbeat' | 'heartbeatTimeout' | 'timeout'> {
  readonly pipeline: SimplexBatch;
  /**
   * The whole key of a pack or manifest in the input bucket. To take it from the state's input, give
   * `JsonPath.stringAt('$.key')` or, in JSONata, `'{% $states.input.key %}'`.
   */
  readonly key: string;
  /**
   * The `simplex-upload-id` of the upload to wait for. It may come from the state's input, as the key may.
   * @default - the upload that the key holds when the state begins, which may be last night's
   */
  readonly uploadId?: string;
}

/**
 * A state that waits until the pack or manifest at a key has its summary, and returns the batch-finished event. It needs
 * a standard workflow, because an express one has no task tokens.
 */
export class SolveBatchTask extends TaskStateBase {
  /** For `addCatch`. The cause is JSON with a `message` and, if there is one, the `event`. */
  static readonly errors = TASK_ERRORS;

  protected readonly taskMetrics = undefined;
  protected readonly taskPolicies: PolicyStatement[];
  private readonly queueUrl: string;
  private readonly upload: Omit<TaskRequest, 'taskToken'>;

  constructor(scope: Construct, id: string, { pipeline, key, uploadId, ...props }: SolveBatchTaskProps) {
    super(scope, id, {
      ...props,
      // By then the checkpoint bucket expires the token, and every batch has long had its deadline.
      taskTimeout: props.taskTimeout ?? Timeout.duration(Duration.days(RETENTION_DAYS.checkpoints)),
    });
    if (typeof key !== 'string' || key === '') throw new RangeError('key must be the key of a pack or manifest.');
    const { queue } = pipeline.enableTasks();
    this.taskPolicies = sendTo(queue);
    this.queueUrl = queue.queueUrl;
    this.upload = { key, uploadId };
  }

  protected _renderTask(machineLanguage?: QueryLanguage): object {
    const isJsonata = (this.queryLanguage ?? machineLanguage) === QueryLanguage.JSONATA;
    const taskToken = isJsonata ? '{% $states.context.Task.Token %}' : JsonPath.taskToken;
    const MessageBody: TaskRequest = { taskToken, ...this.upload };
    const message = { QueueUrl: this.queueUrl, MessageBody };
    return {
      Resource: `arn:${Aws.PARTITION}:states:::sqs:sendMessage.waitForTaskToken`,
      ...(isJsonata ? { Arguments: message } : { Parameters: FieldUtils.renderObject(message) }),
    };
  }
}
