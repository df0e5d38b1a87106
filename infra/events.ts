// The two ways in which other pipelines learn of results.
import type { Bucket, CfnBucket } from 'aws-cdk-lib/aws-s3';
import { type CfnTopic, Topic } from 'aws-cdk-lib/aws-sns';
import type { Construct } from 'constructs';

/** Under the AWS-managed key, which has no monthly fee and admits this account's roles through SNS with no grant. */
export function eventTopic(scope: Construct, id: string): Topic {
  const topic = new Topic(scope, id, { enforceSSL: true });
  (topic.node.defaultChild as CfnTopic).kmsMasterKeyId = 'alias/aws/sns';
  return topic;
}

/** The native setting, since `eventBridgeEnabled` brings a custom resource with a role of its own. */
export function sendToEventBridge(bucket: Bucket): void {
  (bucket.node.defaultChild as CfnBucket).notificationConfiguration = {
    eventBridgeConfiguration: { eventBridgeEnabled: true },
  };
}
