import { Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SimplexBatch } from '../../infra/index.js';
import { ENVIRONMENT } from '../../src/contract/settings.js';
import { resources, synthesise } from './templates.js';

const { stacks, data, compute } = synthesise();
const withId = (template, type, prefix) =>
  Object.entries(template.findResources(type)).find(([id]) => id.startsWith(prefix));

describe('the data stack', () => {
  it('holds buckets, queues, the topic and their policies, and retains them all', () => {
    const all = Object.values(data.toJSON().Resources);
    expect(new Set(all.map(({ Type }) => Type))).toEqual(
      new Set([
        'AWS::S3::Bucket',
        'AWS::S3::BucketPolicy',
        'AWS::SNS::Topic',
        'AWS::SNS::TopicPolicy',
        'AWS::SQS::Queue',
        'AWS::SQS::QueuePolicy',
        'AWS::IAM::ManagedPolicy',
      ]),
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
        'StorageCheckpoints2CDBDF43',
        'StorageHeavyJobs7407A884',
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

  it('lets checkpoints expire, and nothing else', () => {
    const expiring = Object.entries(data.findResources('AWS::S3::Bucket')).filter(([, { Properties }]) =>
      Properties.LifecycleConfiguration.Rules.some(({ ExpirationInDays }) => ExpirationInDays),
    );
    expect(expiring.map(([id]) => id)).toEqual(['StorageCheckpoints2CDBDF43']);
  });

  it.each(['StorageJobs', 'StorageHeavyJobs'])('redrives %s to the dead-letter queue', (id) => {
    const jobs = withId(data, 'AWS::SQS::Queue', id)[1].Properties;
    const [deadId] = withId(data, 'AWS::SQS::Queue', 'StorageDeadLetters');
    expect(jobs.RedrivePolicy.deadLetterTargetArn).toEqual({ 'Fn::GetAtt': [deadId, 'Arn'] });
    expect(jobs.RedrivePolicy.maxReceiveCount).toBeGreaterThanOrEqual(5);
  });

  it('keeps every message for the 14 days that SQS allows', () => {
    data.allResourcesProperties('AWS::SQS::Queue', { MessageRetentionPeriod: 1_209_600 });
  });
});

describe('the compute stack', () => {
  it('holds no bucket or queue, and names the buckets and the job queue in its outputs', () => {
    compute.resourceCountIs('AWS::S3::Bucket', 0);
    compute.resourceCountIs('AWS::SQS::Queue', 0);
    expect(JSON.stringify(compute.toJSON().Outputs.InputBucketName)).toContain('StorageInput');
    expect(JSON.stringify(compute.toJSON().Outputs.ResultsBucketName)).toContain('StorageResults');
    expect(JSON.stringify(compute.toJSON().Outputs.JobQueueUrl)).toContain('StorageJobs');
  });

  it('runs each function on Node 24 and arm64, with its settings and logs that expire', () => {
    compute.allResourcesProperties('AWS::Lambda::Function', {
      Runtime: 'nodejs24.x',
      Architectures: ['arm64'],
      Handler: 'index.handler',
      LoggingConfig: { LogGroup: Match.anyValue() },
      Environment: {
        Variables: {
          [ENVIRONMENT.inputBucket]: Match.anyValue(),
          [ENVIRONMENT.resultsBucket]: Match.anyValue(),
          [ENVIRONMENT.checkpointBucket]: Match.anyValue(),
          [ENVIRONMENT.heavyQueueUrl]: Match.anyValue(),
        },
      },
    });
    compute.allResourcesProperties('AWS::Logs::LogGroup', { RetentionInDays: 30 });
  });

  it.each([
    ['ComputeSolver', 'StorageJobs', 10],
    ['ComputeHeavy', 'StorageHeavyJobs', 1],
    ['ComputeDeadLetters', 'StorageDeadLetters', 10],
  ])('feeds %s from %s, retrying single messages, timed as AWS advises', (functionPrefix, queuePrefix, BatchSize) => {
    const [functionId, lambda] = withId(compute, 'AWS::Lambda::Function', functionPrefix);
    const [queueId, queue] = withId(data, 'AWS::SQS::Queue', queuePrefix);
    compute.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
      FunctionName: { Ref: functionId },
      EventSourceArn: { 'Fn::ImportValue': Match.stringLikeRegexp(queueId) },
      FunctionResponseTypes: ['ReportBatchItemFailures'],
      BatchSize,
    });
    expect(queue.Properties.VisibilityTimeout).toBeGreaterThanOrEqual(6 * lambda.Properties.Timeout);
  });

  it('runs the batch function every minute, and lets no failed run come back', () => {
    const [functionId] = withId(compute, 'AWS::Lambda::Function', 'ComputeBatches');
    compute.hasResourceProperties('AWS::Events::Rule', {
      ScheduleExpression: 'rate(1 minute)',
      State: 'ENABLED',
      Targets: [{ Arn: { 'Fn::GetAtt': [functionId, 'Arn'] } }],
    });
    compute.hasResourceProperties('AWS::Lambda::EventInvokeConfig', {
      FunctionName: { Ref: functionId },
      MaximumRetryAttempts: 0,
    });
  });

  it('fits the quotas of a new account', () => {
    const mappings = resources(compute, 'AWS::Lambda::EventSourceMapping');
    const atOnce = mappings.reduce((sum, { Properties }) => sum + Properties.ScalingConfig.MaximumConcurrency, 0);
    expect(atOnce + resources(compute, 'AWS::Events::Rule').length).toBeLessThanOrEqual(10);
    const functions = resources(compute, 'AWS::Lambda::Function');
    expect(functions).not.toEqual([]);
    for (const { Properties } of functions) {
      expect(Properties.MemorySize).toBeLessThanOrEqual(3008);
      expect(Properties.ReservedConcurrentExecutions).toBeUndefined();
    }
  });

  it('lets no function write to the watched bucket', () => {
    compute.allResourcesProperties('AWS::IAM::Role', { ManagedPolicyArns: Match.absent(), Policies: Match.absent() });
    const statements = resources(compute, 'AWS::IAM::Policy').flatMap((p) => p.Properties.PolicyDocument.Statement);
    const onInput = statements.filter(({ Resource }) => JSON.stringify(Resource).includes('StorageInput'));
    expect(new Set(onInput.flatMap(({ Action }) => Action))).toEqual(new Set(['s3:GetObject', 's3:ListBucket']));
  });

  it('gives no function more than maxMemoryMb', () => {
    const sizes = (context) =>
      resources(synthesise(context).compute, 'AWS::Lambda::Function').map(({ Properties }) => Properties.MemorySize);
    expect(sizes({ maxMemoryMb: '512' })).toEqual([512, 512, 512, 512]);
    expect(sizes({ maxMemoryMb: 2048, heavyMemoryMb: 4096 })).toEqual([1769, 2048, 512, 2048]);
    expect(() => sizes({ maxMemoryMb: 256 })).toThrow('maxMemoryMb must be a whole number from 512');
  });

  it('refuses a key, bus or topic outside the region that the CDK CLI deploys to', () => {
    vi.stubEnv('CDK_DEFAULT_REGION', 'eu-west-2');
    onTestFinished(() => vi.unstubAllEnvs());
    const arns = (region) => ({
      encryptionKey: `arn:aws:kms:${region}:111122223333:key/1234`,
      eventBus: `arn:aws:events:${region}:111122223333:event-bus/company`,
      alarmTopic: `arn:aws:sns:${region}:111122223333:alarms`,
    });
    for (const [name, arn] of Object.entries(arns('us-east-1'))) {
      expect(() => synthesise({ [name]: arn })).toThrow(`${name} must be in eu-west-2, but is in us-east-1.`);
    }
    expect(() => synthesise(arns('eu-west-2'))).not.toThrow();
  });

  it('imports no export that setting or unsetting inputBucket would remove or change', () => {
    const both = [{ data, compute }, synthesise({ inputBucket: 'company-models' })];
    const [own, existing] = both.map((stacks) =>
      Object.fromEntries(Object.values(stacks.data.findOutputs('*')).map(({ Export, Value }) => [Export?.Name, Value])),
    );
    const imported = [...JSON.stringify(both.map((stacks) => stacks.compute)).matchAll(/"Fn::ImportValue":"(.*?)"/g)];
    expect(imported).not.toEqual([]);
    for (const [, name] of imported) expect(existing[name], name).toEqual(own[name]);
  });

  it("turns on an existing bucket's events without sending test events to its other consumers", () => {
    const { data } = synthesise({ inputBucket: 'company-models' });
    data.hasResourceProperties('Custom::S3BucketNotifications', { SkipDestinationValidation: true });
  });

  it("turns Lambda's loop detection off, since the functions feed their own queues", () => {
    compute.allResourcesProperties('AWS::Lambda::Function', { RecursiveLoop: 'Allow' });
    const detecting = synthesise({ allowLoops: 'false' }).compute;
    detecting.allResourcesProperties('AWS::Lambda::Function', { RecursiveLoop: Match.absent() });
    expect(() => synthesise({ allowLoops: 'yes' })).toThrow('allowLoops must be true or false');
  });

  it('takes its name and settings from the context', () => {
    const tuned = synthesise({
      name: 'Nightly',
      maxConcurrency: '40',
      memoryMb: '2048',
      heavyMemoryMb: '8192',
      heavyMaxConcurrency: '9',
      logRetention: '7',
    });
    expect([tuned.stacks.data.stackName, tuned.stacks.compute.stackName]).toEqual(['NightlyData', 'Nightly']);
    tuned.compute.hasResourceProperties('AWS::Lambda::Function', { MemorySize: 2048, Timeout: 120 });
    tuned.compute.hasResourceProperties('AWS::Lambda::Function', { MemorySize: 8192, Timeout: 900 });
    tuned.compute.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
      BatchSize: 1,
      ScalingConfig: { MaximumConcurrency: 9 },
    });
    tuned.compute.hasResourceProperties('AWS::Logs::LogGroup', { RetentionInDays: 7 });
    tuned.compute.hasResourceProperties('AWS::Lambda::EventSourceMapping', {
      ScalingConfig: { MaximumConcurrency: 40 },
    });
    expect(() => synthesise({ memoryMb: 'lots' })).toThrow('memoryMb must be a number');
  });
});

describe('both stacks', () => {
  it('allow only named actions on named resources', () => {
    const allowed = [data, compute]
      .flatMap((template) => Object.values(template.toJSON().Resources))
      .flatMap(({ Properties }) => Properties?.PolicyDocument?.Statement ?? [])
      .filter(({ Effect }) => Effect === 'Allow');
    expect(allowed).not.toEqual([]);
    for (const { Action, Resource } of allowed) {
      expect([Action].flat().join()).not.toContain('*');
      for (const resource of [Resource].flat()) {
        expect(JSON.stringify(resource)).toMatch(/Storage[A-Z]|Compute[A-Z]|:stack\/SimplexBatch(Data)?\//);
      }
    }
  });

  it('pass cdk-nag', () => {
    expect(new AwsSolutionsChecks().validateScope(stacks.data.node.root).violations).toEqual([]);
  });
});

describe('the construct', () => {
  it("passes cdk-nag, and its exceptions do not cover its user's resources", () => {
    const stack = new Stack();
    new SimplexBatch(stack, 'Solver');
    const findings = () => new AwsSolutionsChecks().validateScope(stack).violations.map(({ ruleName }) => ruleName);
    expect(findings()).toEqual([]);
    new Bucket(stack, 'Theirs');
    expect(findings()).toContain('AwsSolutions-S1');
  });

  it('can stand twice in one stack, each with metrics of its own', () => {
    const stack = new Stack();
    new SimplexBatch(stack, 'First');
    new SimplexBatch(stack, 'Second');
    const template = Template.fromStack(stack);
    template.resourceCountIs('AWS::S3::Bucket', 6);
    const variables = resources(template, 'AWS::Lambda::Function').map(
      ({ Properties }) => Properties.Environment.Variables,
    );
    expect(new Set(variables.map(({ POWERTOOLS_SERVICE_NAME }) => POWERTOOLS_SERVICE_NAME)).size).toBe(2);
    template.allResources('AWS::S3::Bucket', { DeletionPolicy: 'Retain' });
  });

  it.each([
    { maxConcurrency: 1 },
    { maxConcurrency: 2.5 },
    { memoryMb: 20_000 },
    { logRetention: 2 },
    { heavyMaxConcurrency: 1 },
    { heavyMemoryMb: 100 },
    { alarmEmail: 'nobody' },
  ])('refuses %o', (props) => {
    expect(() => new SimplexBatch(new Stack(), 'Solver', props)).toThrow(`${Object.keys(props)[0]} must be`);
  });
});
