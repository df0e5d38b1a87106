import { fileURLToPath } from 'node:url';
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Code, Function as LambdaFunction, Runtime } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { ENVIRONMENT, SOLVER_LANE } from '../src/pipeline/settings.js';
import { checkProps, type SimplexBatchProps } from './props.js';
import type { Storage } from './storage.js';

const DEFAULT_MAX_CONCURRENCY = 5;

/** Everything that can be deleted and made again without losing a model or a report. */
export class Compute extends Construct {
  readonly solverFunction: LambdaFunction;

  constructor(scope: Construct, id: string, storage: Storage, props: SimplexBatchProps) {
    checkProps(props);
    super(scope, id);
    const { inputBucket, resultsBucket, jobQueue } = storage;

    const logGroup = new LogGroup(this, 'SolverLogs', {
      retention: props.logRetention ?? RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    // A role of our own, because the default one may write to every log group.
    const role = new Role(this, 'SolverRole', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    allow(role, ['logs:CreateLogStream', 'logs:PutLogEvents'], [logGroup.logGroupArn]);
    allow(role, ['s3:GetObject'], [inputBucket.arnForObjects('*')]);
    allow(role, ['s3:GetObject', 's3:PutObject'], [resultsBucket.arnForObjects('*')]);
    // Without this, S3 answers 403 and not 404 for a missing key.
    allow(role, ['s3:ListBucket'], [inputBucket.bucketArn, resultsBucket.bucketArn]);

    this.solverFunction = new LambdaFunction(this, 'Solver', {
      description: 'Solves the models that reach the input bucket, and writes their reports.',
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: prebuiltCode('solver'),
      handler: 'index.handler',
      memorySize: props.memoryMb ?? SOLVER_LANE.memoryMb,
      timeout: Duration.seconds(SOLVER_LANE.timeoutSeconds),
      environment: {
        [ENVIRONMENT.inputBucket]: inputBucket.bucketName,
        [ENVIRONMENT.resultsBucket]: resultsBucket.bucketName,
      },
      role,
      logGroup,
    });
    this.solverFunction.addEventSource(
      new SqsEventSource(jobQueue, {
        batchSize: SOLVER_LANE.batchSize,
        // Without this, Lambda deletes the messages that the handler reports as failed.
        reportBatchItemFailures: true,
        maxConcurrency: props.maxConcurrency ?? DEFAULT_MAX_CONCURRENCY,
      }),
    );
  }
}

/** CDK's own grants on buckets use wildcard actions. */
function allow(role: Role, actions: string[], resources: string[]): void {
  role.addToPolicy(new PolicyStatement({ actions, resources }));
}

/** The bundle of functions/NAME.ts. The path holds from infra/ and from dist/ alike. */
function prebuiltCode(name: string): Code {
  return Code.fromAsset(fileURLToPath(new URL(`../dist/lambda/${name}`, import.meta.url)));
}
