import { App, Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { describe, expect, it } from 'vitest';
import { SimplexBatch } from '../../infra/index.js';
import { addStacks } from '../../infra/stacks.js';
import { ENVIRONMENT } from '../../src/pipeline/settings.js';

// Template.fromStack also fails on a cycle among the resources.
function synthesise(context = {}) {
  const stacks = addStacks(new App({ context }));
  return { stacks, data: Template.fromStack(stacks.data), compute: Template.fromStack(stacks.compute) };
}

const { stacks, data, compute } = synthesise();
const resources = (template, type) => Object.values(template.findResources(type));
const withId = (template, type, prefix) =>
  Object.entries(template.findResources(type)).find(([id]) => id.startsWith(prefix));

describe('the data stack', () => {
  it('holds buckets, queues and their policies, and retains them all', () => {
    const all = Object.values(data.toJSON().Resources);
    expect(new Set(all.map(({ Type }) => Type))).toEqual(
      new Set(['AWS::S3::Bucket', 'AWS::S3::BucketPolicy', 'AWS::SQS::Queue', 'AWS::SQS::QueuePolicy']),
    );
    for (const resource of all) expect(resource.DeletionPolicy).toBe('Retain');
  });

  // A new logical id would replace a user's bucket or queue with an empty one.
  it('keeps the names that deployed stacks have', () => {
    expect([stacks.data.stackName, stacks.compute.stackName]).toEqual(['SimplexBatchData', 'SimplexBatch']);
    const ids = Object.keys({ ...data.findResources('AWS::S3::Bucket'), ...data.findResources('AWS::SQS::Queue') });
    expect(ids).toEqual(
      expect.arrayContaining([
        'StorageInput124FA7A1',
        'StorageResultsB2A4FB2E',
        'StorageDeadLetters7E9D471E',
        'StorageJobs4C7573CB',
      ]),
    );
  });

  it('is private and encrypted', () => {
    data.allResourcesProperties('AWS::S3::Bucket', {
      BucketEncryption: {
        ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
      },
      PublicAccessBlockConfiguration: {
        BlockPublicAcls: true,
        BlockPublicPolicy: true,
        IgnorePublicAcls: true,
        RestrictPublicBuckets: true,
      },
    });
    data.allResourcesProperties('AWS::SQS::Queue', { SqsManagedSseEnabled: true });
  });

  it.each(['AWS::S3::Bucket', 'AWS::SQS::Queue'])('refuses plain HTTP on each %s', (type) => {
    const denial = Match.objectLike({ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } });
    const policy = { PolicyDocument: { Statement: Match.arrayWith([denial]) } };
    data.resourcePropertiesCountIs(`${type}Policy`, policy, resources(data, type).length);
  });

  it('sends every upload, and no report, to the queue, whose policy comes first and admits only this account', () => {
    const [, input] = withId(data, 'AWS::S3::Bucket', 'StorageInput');
    const [, results] = withId(data, 'AWS::S3::Bucket', 'StorageResults');
    const [queueId] = withId(data, 'AWS::SQS::Queue', 'StorageJobs');
    const [policyId, policy] = withId(data, 'AWS::SQS::QueuePolicy', 'StorageJobs');
    expect(input.Properties.NotificationConfiguration).toEqual({
      QueueConfigurations: [{ Event: 's3:ObjectCreated:*', Queue: { 'Fn::GetAtt': [queueId, 'Arn'] } }],
    });
    expect(results.Properties.NotificationConfiguration?.QueueConfigurations).toBeUndefined();
    expect(input.DependsOn).toContain(policyId);
    expect(policy.Properties.PolicyDocument.Statement.filter(({ Effect }) => Effect === 'Allow')).toMatchObject([
      {
        Action: 'sqs:SendMessage',
        Principal: { Service: 's3.amazonaws.com' },
        Condition: { StringEquals: { 'aws:SourceAccount': { Ref: 'AWS::AccountId' } } },
      },
    ]);
  });

  it('times the queues as AWS advises', () => {
    const jobs = withId(data, 'AWS::SQS::Queue', 'StorageJobs')[1].Properties;
    const dead = withId(data, 'AWS::SQS::Queue', 'StorageDeadLetters')[1].Properties;
    const solver = withId(compute, 'AWS::Lambda::Function', 'ComputeSolver')[1].Properties;
    expect(jobs.VisibilityTimeout).toBeGreaterThanOrEqual(6 * solver.Timeout);
    expect(jobs.RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
    expect(dead.MessageRetentionPeriod).toBeGreaterThan(jobs.MessageRetentionPeriod);
  });
});

describe('the compute stack', () => {
  it('holds no bucket or queue, and names the buckets in its outputs', () => {
    compute.resourceCountIs('AWS::S3::Bucket', 0);
    compute.resourceCountIs('AWS::SQS::Queue', 0);
    expect(JSON.stringify(compute.toJSON().Outputs.InputBucketName)).toContain('StorageInput');
    expect(JSON.stringify(compute.toJSON().Outputs.ResultsBucketName)).toContain('StorageResults');
  });

  it('runs the solver on Node 24 and arm64, without reserved concurrency', () => {
    compute.hasResourceProperties('AWS::Lambda::Function', {
      Runtime: 'nodejs24.x',
      Architectures: ['arm64'],
      Handler: 'index.handler',
      ReservedConcurrentExecutions: Match.absent(),
      Environment: {
        Variables: { [ENVIRONMENT.inputBucket]: Match.anyValue(), [ENVIRONMENT.resultsBucket]: Match.anyValue() },
      },
    });
  });

  it('retries single messages, under a cap on concurrency', () => {
    compute.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
      FunctionResponseTypes: ['ReportBatchItemFailures'],
      ScalingConfig: { MaximumConcurrency: 5 },
    });
  });

  it('allows only named actions on named resources, and no write to the watched bucket', () => {
    compute.allResourcesProperties('AWS::IAM::Role', { ManagedPolicyArns: Match.absent() });
    const statements = resources(compute, 'AWS::IAM::Policy').flatMap((p) => p.Properties.PolicyDocument.Statement);
    for (const { Action, Resource } of statements) {
      expect([Action].flat().join()).not.toContain('*');
      expect([Resource].flat()).not.toContain('*');
    }
    const onInput = statements.filter(({ Resource }) => JSON.stringify(Resource).includes('StorageInput'));
    expect(onInput.flatMap(({ Action }) => Action).sort()).toEqual(['s3:GetObject', 's3:ListBucket']);
  });

  it('takes its name and settings from the context', () => {
    const tuned = synthesise({ name: 'Nightly', maxConcurrency: '40', memoryMb: '3008', logRetention: '7' });
    expect([tuned.stacks.data.stackName, tuned.stacks.compute.stackName]).toEqual(['NightlyData', 'Nightly']);
    tuned.compute.hasResourceProperties('AWS::Lambda::Function', { MemorySize: 3008 });
    tuned.compute.hasResourceProperties('AWS::Logs::LogGroup', { RetentionInDays: 7 });
    tuned.compute.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
      ScalingConfig: { MaximumConcurrency: 40 },
    });
    expect(() => synthesise({ memoryMb: 'lots' })).toThrow('memoryMb must be a number');
  });
});

describe('the construct', () => {
  it('can stand twice in one stack', () => {
    const stack = new Stack();
    new SimplexBatch(stack, 'First');
    new SimplexBatch(stack, 'Second');
    const template = Template.fromStack(stack);
    template.resourceCountIs('AWS::S3::Bucket', 4);
    template.allResources('AWS::S3::Bucket', { DeletionPolicy: 'Retain' });
  });

  it.each([{ maxConcurrency: 1 }, { maxConcurrency: 2.5 }, { memoryMb: 20_000 }, { logRetention: 2 }])(
    'refuses %o',
    (props) => {
      expect(() => new SimplexBatch(new Stack(), 'Solver', props)).toThrow(`${Object.keys(props)[0]} must be`);
    },
  );
});
