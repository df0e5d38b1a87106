import { Duration, RemovalPolicies, RemovalPolicy, Validations } from 'aws-cdk-lib';
import type { Rule } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { BlockPublicAccess, Bucket, BucketEncryption, type LifecycleRule, ObjectOwnership } from 'aws-cdk-lib/aws-s3';
import { type CfnTopic, Topic } from 'aws-cdk-lib/aws-sns';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { asInputPrefix } from '../src/contract/batch-layout.js';
import {
  DEAD_LETTER_LANE,
  HEAVY_LANE,
  type LaneSettings,
  RETENTION_DAYS,
  SOLVER_LANE,
} from '../src/contract/settings.js';
import { privateQueue } from './encryption.js';
import { forwardUploads, turnOnEventBridge } from './existing-bucket.js';
import { InputBucket, keepNotifications, sendToEventBridge, sendUploads } from './notifications.js';
import { acknowledgeNagRule, type Folder } from './permissions.js';
import type { SimplexBatchProps } from './props.js';

/**
 * Everything that holds users' data or subscriptions: the buckets, the queues and the topic. By default all of it
 * outlives its stack. The ids here make the logical ids of deployed resources: changing one replaces a bucket or a queue.
 */
export class Storage extends Construct {
  readonly input: Folder & { readonly prefix: string };
  readonly resultsBucket: Bucket;
  readonly checkpointBucket: Bucket;
  readonly jobQueue: Queue;
  readonly heavyQueue: Queue;
  readonly deadLetterQueue: Queue;
  readonly eventTopic: Topic;
  /** Only for an existing input bucket. */
  readonly uploadRule?: Rule;
  readonly removalPolicy: RemovalPolicy;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: SimplexBatchProps,
  ) {
    super(scope, id);
    const { inputBucket, encryptionKey, bucketProps: { eventBridgeEnabled, versioned } = {} } = props;
    this.removalPolicy = props.removalPolicy ?? RemovalPolicy.RETAIN;
    keepNotifications(this);
    this.input = {
      bucket: inputBucket ?? this.privateBucket(InputBucket, 'Input'),
      prefix: asInputPrefix(props.inputPrefix),
      // A bucket that is imported by name does not tell its key, which may well be the same.
      key: inputBucket?.encryptionKey ?? encryptionKey,
    };
    this.resultsBucket = this.privateBucket(Bucket, 'Results');
    this.checkpointBucket = this.privateBucket(Bucket, 'Checkpoints', checkpointLifecycle(versioned));
    Validations.of(this.checkpointBucket).acknowledge({
      id: 'CloudFormation-Validate::W9003',
      reason: "CDK writes a rule's object size as a number, which CloudFormation turns into the text that it expects.",
    });
    this.deadLetterQueue = privateQueue(this, 'DeadLetters', encryptionKey, {
      retentionPeriod: Duration.days(RETENTION_DAYS.deadLetters),
      visibilityTimeout: Duration.seconds(DEAD_LETTER_LANE.visibilitySeconds),
    });
    this.jobQueue = this.laneQueue('Jobs', SOLVER_LANE);
    this.heavyQueue = this.laneQueue('HeavyJobs', HEAVY_LANE);
    if (inputBucket) {
      this.uploadRule = forwardUploads(this, this.input, this.jobQueue);
      // The custom resource goes outside this construct. Within it, its IAM policy would be retained, while the role that
      // the policy belongs to is deleted.
      turnOnEventBridge(scope, inputBucket);
    } else {
      sendUploads(this.input, this.jobQueue);
      if (eventBridgeEnabled) sendToEventBridge(this.input.bucket);
    }
    this.eventTopic = eventTopic(this, 'Events', encryptionKey);
    if (eventBridgeEnabled ?? true) sendToEventBridge(this.resultsBucket);
    // This covers the policies too: without them a retained bucket would accept plain HTTP, and uploads would not queue.
    RemovalPolicies.of(this).apply(this.removalPolicy);
  }

  /** A bucket with an `ownLifecycle` takes none of the user's rules, which could expire or archive work in progress. */
  private privateBucket(Kind: typeof Bucket, id: string, ownLifecycle?: LifecycleRule[]): Bucket {
    const { encryptionKey, bucketProps = {} } = this.props;
    const { serverAccessLogsBucket, serverAccessLogsPrefix = '', lifecycleRules = [] } = bucketProps;
    const bucket = new Kind(this, id, {
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
      enforceSSL: true,
      // Without a bucket key, each request to S3 would be one to KMS as well.
      ...(encryptionKey && { bucketKeyEnabled: true }),
      ...bucketProps,
      encryption: encryptionKey ? BucketEncryption.KMS : BucketEncryption.S3_MANAGED,
      encryptionKey,
      removalPolicy: this.removalPolicy,
      // CDK would turn it on through a custom resource. See notifications.ts.
      eventBridgeEnabled: undefined,
      ...(serverAccessLogsBucket && { serverAccessLogsPrefix: `${serverAccessLogsPrefix}${id.toLowerCase()}/` }),
      lifecycleRules: [
        { id: 'abandoned-uploads', abortIncompleteMultipartUploadAfter: Duration.days(7) },
        ...(ownLifecycle ?? lifecycleRules),
      ],
    });
    acknowledgeNagRule(
      bucket,
      'S1',
      'Access logs would add a record for each request of each job. CloudTrail data events can audit these buckets.',
    );
    return bucket;
  }

  private laneQueue(id: string, lane: LaneSettings): Queue {
    return privateQueue(this, id, this.props.encryptionKey, {
      retentionPeriod: Duration.days(RETENTION_DAYS.jobs),
      visibilityTimeout: Duration.seconds(lane.visibilitySeconds),
      deadLetterQueue: { queue: this.deadLetterQueue, maxReceiveCount: lane.maxReceiveCount },
    });
  }
}

/** The functions rewrite and delete these objects all the time, so old versions would pile up. */
function checkpointLifecycle(versioned = false): LifecycleRule[] {
  const oldVersions = {
    id: 'old-versions',
    noncurrentVersionExpiration: Duration.days(1),
    expiredObjectDeleteMarker: true,
  };
  return [
    // The empty markers that lead from a model to its scenario tables must last as long as the tables do.
    { id: 'abandoned-checkpoints', expiration: Duration.days(RETENTION_DAYS.checkpoints), objectSizeGreaterThan: 1 },
    ...(versioned ? [oldVersions] : []),
  ];
}

/**
 * Without the company's key, the topic is encrypted with the AWS-managed one, which has no monthly fee. This account's
 * roles can use that key through SNS without a grant.
 */
function eventTopic(scope: Construct, id: string, masterKey: IKey | undefined): Topic {
  const topic = new Topic(scope, id, { enforceSSL: true, masterKey });
  if (!masterKey) (topic.node.defaultChild as CfnTopic).kmsMasterKeyId = 'alias/aws/sns';
  return topic;
}
