// Takes uploads from a bucket that is not ours. S3 refuses a notification that overlaps another, and an existing bucket
// may have any. So its uploads come through EventBridge, which adds nothing to the bucket but one switch.
import { Aspects, CfnResource, Stack } from 'aws-cdk-lib';
import { Match, Rule } from 'aws-cdk-lib/aws-events';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Bucket, CfnBucket, type IBucket } from 'aws-cdk-lib/aws-s3';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import type { Construct, IConstruct } from 'constructs';
import { admitToKey } from './encryption.js';
import { plainStart, sendToEventBridge } from './notifications.js';
import { acknowledgeNagRule, type Folder } from './permissions.js';

/** CDK's id for the one function in a stack that sets notifications. */
const CDK_HANDLER = 'BucketNotificationsHandler050a0587b7544547bf325f094a3db834';
const IMPORT_ID = 'ExistingInput';

export function forwardUploads(scope: Construct, { bucket, prefix }: Folder, queue: Queue): Rule {
  const start = plainStart(prefix);
  const rule = new Rule(scope, 'Uploads', {
    description: 'simplex-batch: queue the uploads to an existing bucket',
    eventPattern: {
      source: ['aws.s3'],
      detailType: ['Object Created'],
      detail: { bucket: { name: [bucket.bucketName] }, ...(start && { object: { key: Match.prefix(start) } }) },
    },
    // CDK's own target would give EventBridge more of the key than it needs.
    targets: [{ bind: () => ({ arn: queue.queueArn }) }],
  });
  queue.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal('events.amazonaws.com')],
      actions: ['sqs:SendMessage'],
      resources: [queue.queueArn],
      conditions: { ArnEquals: { 'aws:SourceArn': rule.ruleArn } },
    }),
  );
  admitToKey(scope, queue.encryptionMasterKey, 'events');
  return rule;
}

/** Has the bucket send its events to EventBridge. That stays on when the pipeline goes, since others may rely on it. */
export function turnOnEventBridge(scope: Construct, bucket: IBucket): void {
  const stack = Stack.of(scope);
  const importsOfOtherPipelines = stack.node.findAll().filter(({ node }) => node.id === IMPORT_ID);
  // For a bucket that the app defines, CDK would replace all notifications. For an imported one it adds to them.
  const imported = Bucket.fromBucketName(scope, IMPORT_ID, bucket.bucketName);
  imported.enableEventBridgeNotification();
  // S3 would otherwise send a test event to each of the bucket's other consumers, and fail if one is stale.
  imported.node.findAll().filter(isNotificationsResource)[0].addPropertyOverride('SkipDestinationValidation', true);
  // Each custom resource reads the configuration and writes it back, so they must take turns.
  imported.node.addDependency(...importsOfOtherPipelines);
  const handler = stack.node.findChild(CDK_HANDLER);
  acknowledgeNagRule(handler, 'IAM4', "This is CDK's function, with AWS's policy for writing logs.");

  // The app may set notifications on the bucket itself, even after this call. Each change of those overwrites the whole
  // configuration, so they must include the switch.
  Aspects.of(bucket).add({
    visit(node) {
      if (node instanceof CfnBucket && node.notificationConfiguration) sendToEventBridge(bucket);
      if (!isNotificationsResource(node)) return;
      if (bucket instanceof Bucket) bucket.enableEventBridgeNotification();
      if (Stack.of(node) === stack) imported.node.addDependency(node);
    },
  });
}

function isNotificationsResource(node: IConstruct): node is CfnResource {
  return CfnResource.isCfnResource(node) && node.cfnResourceType === 'Custom::S3BucketNotifications';
}
