// Each kind of access as named actions, since CDK's own grants on buckets use wildcard actions.
import { Validations } from 'aws-cdk-lib';
import { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { IConstruct } from 'constructs';

export function allow(actions: string[], ...resources: string[]): PolicyStatement {
  return new PolicyStatement({ actions, resources });
}

/** Reading, and any further actions on objects. Without `s3:ListBucket`, S3 answers 403 and not 404 for a missing key. */
export function useBucket(bucket: IBucket, ...further: string[]): PolicyStatement[] {
  return [allow(['s3:GetObject', ...further], bucket.arnForObjects('*')), allow(['s3:ListBucket'], bucket.bucketArn)];
}

export function sendTo(queue: IQueue): PolicyStatement {
  return allow(['sqs:SendMessage'], queue.queueArn);
}

/** Tells cdk-nag, where an app runs it, why a rule does not apply. It needs nothing but aws-cdk-lib. */
export function exempt(scope: IConstruct, rule: string, reason: string): void {
  Validations.of(scope).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}
