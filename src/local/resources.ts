// The buckets and queues that the data stack makes on AWS, made through the service APIs.
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand, type S3Client } from '@aws-sdk/client-s3';
import { CreateQueueCommand, GetQueueAttributesCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { type LaneSettings, RETENTION_DAYS } from '../contract/settings.js';

export interface Queue {
  readonly url: string;
  readonly arn: string;
}

export interface Resources {
  readonly inputBucket: string;
  readonly resultsBucket: string;
  readonly checkpointBucket: string;
  readonly jobQueue: Queue;
  readonly heavyQueue: Queue;
  readonly deadLetterQueue: Queue;
}

export interface Lanes {
  readonly solver: LaneSettings;
  readonly heavy: LaneSettings;
  readonly deadLetters: Omit<LaneSettings, 'maxReceiveCount'>;
}

const SECONDS_A_DAY = 86_400;

export async function createResources(s3: S3Client, sqs: SQSClient, prefix: string, lanes: Lanes): Promise<Resources> {
  const deadLetterQueue = await createQueue(sqs, `${prefix}-dead-letters`, {
    MessageRetentionPeriod: String(RETENTION_DAYS.deadLetters * SECONDS_A_DAY),
    VisibilityTimeout: String(lanes.deadLetters.visibilitySeconds),
  });
  const createJobQueue = (name: string, lane: LaneSettings): Promise<Queue> =>
    createQueue(sqs, `${prefix}-${name}`, {
      MessageRetentionPeriod: String(RETENTION_DAYS.jobs * SECONDS_A_DAY),
      VisibilityTimeout: String(lane.visibilitySeconds),
      RedrivePolicy: JSON.stringify({
        deadLetterTargetArn: deadLetterQueue.arn,
        maxReceiveCount: lane.maxReceiveCount,
      }),
    });
  const jobQueue = await createJobQueue('jobs', lanes.solver);
  const heavyQueue = await createJobQueue('heavy-jobs', lanes.heavy);
  const checkpointBucket = `${prefix}-checkpoints`;
  const inputBucket = `${prefix}-input`;
  const resultsBucket = `${prefix}-results`;
  for (const Bucket of [checkpointBucket, resultsBucket, inputBucket])
    await s3.send(new CreateBucketCommand({ Bucket }));
  await s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: inputBucket,
      NotificationConfiguration: { QueueConfigurations: [{ QueueArn: jobQueue.arn, Events: ['s3:ObjectCreated:*'] }] },
    }),
  );
  return { inputBucket, resultsBucket, checkpointBucket, jobQueue, heavyQueue, deadLetterQueue };
}

async function createQueue(sqs: SQSClient, name: string, attributes: Record<string, string>): Promise<Queue> {
  const { QueueUrl: url } = await sqs.send(new CreateQueueCommand({ QueueName: name, Attributes: attributes }));
  const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: ['QueueArn'] }));
  if (!url || !Attributes?.QueueArn) throw new Error(`The endpoint gave no address for the queue ${name}`);
  return { url, arn: Attributes.QueueArn };
}
