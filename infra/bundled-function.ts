import { fileURLToPath } from 'node:url';
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { type PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { Architecture, Code, Function as LambdaFunction, RecursiveLoop, Runtime } from 'aws-cdk-lib/aws-lambda';
import { LogGroup, type RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import type { LaneSettings } from '../src/contract/settings.js';
import { acknowledgeNagRule, allow } from './permissions.js';
import type { SimplexBatchProps } from './props.js';

/** What Lambda asks of a function in a VPC. It accepts these only on every resource. */
const NETWORK_ACTIONS = [
  'ec2:CreateNetworkInterface',
  'ec2:DescribeNetworkInterfaces',
  'ec2:DescribeSubnets',
  'ec2:DeleteNetworkInterface',
  'ec2:AssignPrivateIpAddresses',
  'ec2:UnassignPrivateIpAddresses',
];

/** What all of a pipeline's functions share. */
export interface CommonFunctionSpec extends Pick<SimplexBatchProps, 'allowLoops' | 'maxMemoryMb' | 'functionProps'> {
  readonly environment: Readonly<Record<string, string>>;
  readonly logRetention: RetentionDays;
}

export interface BundledFunctionSpec extends CommonFunctionSpec {
  /** The name of the entry point: `solver` for functions/solver.ts. */
  readonly bundle: string;
  readonly description: string;
  readonly lane: Pick<LaneSettings, 'timeoutSeconds' | 'memoryMb'>;
  /** Everything that the function may do, besides receiving from its queue and writing to its log. */
  readonly permissions: readonly PolicyStatement[];
}

/** A function with a role and a log group of its own. */
export function bundledFunction(scope: Construct, id: string, spec: BundledFunctionSpec): LambdaFunction {
  const logGroup = new LogGroup(scope, `${id}Logs`, {
    retention: spec.logRetention,
    removalPolicy: RemovalPolicy.DESTROY,
  });
  // The function gets a role of our own making, because CDK's default role may write to every log group.
  const role = new Role(scope, `${id}Role`, { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  role.addToPolicy(allow(['logs:CreateLogStream', 'logs:PutLogEvents'], logGroup.logGroupArn));
  for (const statement of spec.permissions) role.addToPolicy(statement);
  if (spec.functionProps?.vpc) role.addToPolicy(allow(NETWORK_ACTIONS, '*'));
  acknowledgeNagRule(
    role,
    'IAM5',
    'Users choose the keys, so object actions cover every key of a named bucket. A VPC, tracing and task tokens ' +
      'need actions whose resources cannot be named beforehand.',
  );

  const lambda = new LambdaFunction(scope, id, {
    architecture: Architecture.ARM_64,
    ...spec.functionProps,
    description: spec.description,
    runtime: Runtime.NODEJS_24_X,
    // This relative path is right both for the source in infra/ and for the build in dist/.
    code: Code.fromAsset(fileURLToPath(new URL(`../dist/lambda/${spec.bundle}`, import.meta.url))),
    handler: 'index.handler',
    memorySize: cappedMemory(spec),
    timeout: Duration.seconds(spec.lane.timeoutSeconds),
    environment: { ...spec.functionProps?.environment, ...spec.environment },
    recursiveLoop: spec.allowLoops ? RecursiveLoop.ALLOW : undefined,
    role,
    logGroup,
  });
  acknowledgeNagRule(lambda, 'L1', 'The runtime is the one that the bundles are tested on, and moves with a release.');
  return lambda;
}

function cappedMemory({ lane: { memoryMb }, maxMemoryMb }: BundledFunctionSpec): number {
  return maxMemoryMb === undefined ? memoryMb : Math.min(memoryMb, maxMemoryMb);
}
