import { RemovalPolicy, type Stack, Token, TokenComparison } from 'aws-cdk-lib';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { FunctionProps } from 'aws-cdk-lib/aws-lambda';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { BucketProps, IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';

/** The pipeline relies on its own values of these, or they cannot be the same for several functions or buckets. */
const RESERVED = {
  functionProps: [
    'code',
    'handler',
    'runtime',
    'functionName',
    'description',
    'role',
    'timeout',
    'memorySize',
    'events',
    'logGroup',
    'logRetention',
    'recursiveLoop',
    'retryAttempts',
    'maxEventAge',
    'onSuccess',
    'onFailure',
  ],
  bucketProps: ['bucketName', 'bucketNamePrefix', 'encryption', 'encryptionKey', 'removalPolicy'],
} as const;

export interface SimplexBatchProps {
  /**
   * The most solver invocations that run at once, from 2 to 1,000. This caps the cost per hour.
   * @default 5, which fits the quota of a new account
   */
  readonly maxConcurrency?: number;
  /**
   * The solver function's memory in MB, from 512 to 10,240.
   * @default 1769, which is one full vCPU
   */
  readonly memoryMb?: number;
  /**
   * The most heavy jobs that run at once, from 2 to 1,000.
   * @default 2
   */
  readonly heavyMaxConcurrency?: number;
  /**
   * The heavy function's memory in MB, from 512 to 10,240.
   * @default 3008, the most that a new account may use
   */
  readonly heavyMemoryMb?: number;
  /**
   * The most memory in MB that any function gets, from 512 to 10,240. Set it if your account's quota is below 3,008.
   * @default - no cap
   */
  readonly maxMemoryMb?: number;
  /**
   * An address that gets the alarms, once its owner confirms the subscription.
   * @default - the alarm topic has no subscriber
   */
  readonly alarmEmail?: string;
  /**
   * How long logs are kept.
   * @default RetentionDays.ONE_MONTH
   */
  readonly logRetention?: RetentionDays;
  /**
   * Whether Lambda's loop detection is off for the pipeline's functions. They send messages to their own queues, and
   * bound those chains themselves. With `false`, Lambda may take a steady flow of packs or a long solve for a loop.
   * @default true
   */
  readonly allowLoops?: boolean;
  /**
   * An existing bucket to take models from, in the stack's account and region. Its uploads come through EventBridge,
   * which is turned on for it. Its notifications stay as they are.
   * @default - a new bucket
   */
  readonly inputBucket?: IBucket;
  /**
   * The folder of the input bucket that holds the models, such as `models/`. Nothing outside it is solved or can be
   * read. It stays part of every key, in manifests, events and the results bucket.
   * @default - the whole bucket
   */
  readonly inputPrefix?: string;
  /**
   * The key for every bucket, queue and topic that the pipeline makes.
   * @default - keys that AWS manages
   */
  readonly encryptionKey?: IKey;
  /**
   * A bus that gets the job-finished and batch-finished events, as the topic does.
   * @default - none
   */
  readonly eventBus?: IEventBus;
  /**
   * An existing topic for the alarms. Its policy, and that of its key, must admit CloudWatch.
   * @default - a new topic
   */
  readonly alarmTopic?: ITopic;
  /**
   * What becomes of the buckets, the queues, the event topic and the policies when they leave the stack. A bucket
   * that holds objects is destroyed only with `bucketProps.autoDeleteObjects`.
   * @default RemovalPolicy.RETAIN
   */
  readonly removalPolicy?: RemovalPolicy;
  /**
   * Passed to every function, for example `vpc` or `tracing`.
   * @default - none
   */
  readonly functionProps?: Omit<FunctionProps, (typeof RESERVED.functionProps)[number]>;
  /**
   * Passed to every bucket that the pipeline makes, for example `versioned` or `serverAccessLogsBucket`. The checkpoint
   * bucket keeps its own lifecycle. `eventBridgeEnabled: false` stops the results bucket's S3 events.
   * @default - none
   */
  readonly bucketProps?: Omit<BucketProps, (typeof RESERVED.bucketProps)[number]>;
}

export function checkProps(props: SimplexBatchProps, stack: Stack): void {
  checkRange('maxConcurrency', props.maxConcurrency, 2, 1000);
  checkRange('memoryMb', props.memoryMb, 512, 10_240);
  checkRange('heavyMaxConcurrency', props.heavyMaxConcurrency, 2, 1000);
  checkRange('heavyMemoryMb', props.heavyMemoryMb, 512, 10_240);
  checkRange('maxMemoryMb', props.maxMemoryMb, 512, 10_240);
  const memories = [props.maxMemoryMb, props.memoryMb, props.heavyMemoryMb];
  if (props.maxMemoryMb !== undefined && memories.some((value) => Token.isUnresolved(value))) {
    throw new RangeError('With maxMemoryMb, every memory size must be known at synthesis, but one is a token.');
  }
  const { alarmEmail } = props;
  if (alarmEmail !== undefined && !Token.isUnresolved(alarmEmail) && !/^[^\s@,]+@[^\s@,]+$/.test(alarmEmail)) {
    throw new RangeError(`alarmEmail must be one email address, but is "${alarmEmail}".`);
  }
  const periods = Object.values(RetentionDays).filter((days) => typeof days === 'number');
  if (props.logRetention !== undefined && !periods.includes(props.logRetention)) {
    throw new RangeError(`logRetention must be one of ${periods.join(', ')} days, but is ${props.logRetention}.`);
  }
  const { RETAIN, RETAIN_ON_UPDATE_OR_DELETE, DESTROY } = RemovalPolicy;
  const policies = [RETAIN, RETAIN_ON_UPDATE_OR_DELETE, DESTROY];
  if (props.removalPolicy !== undefined && !policies.includes(props.removalPolicy)) {
    throw new RangeError(`removalPolicy must be one of ${policies.join(', ')}, but is ${props.removalPolicy}.`);
  }
  if (props.encryptionKey && 'aliasName' in props.encryptionKey) {
    throw new RangeError('encryptionKey must be a key and not an alias, because IAM grants nothing through an alias.');
  }
  for (const name of ['functionProps', 'bucketProps'] as const) {
    const reserved: readonly string[] = RESERVED[name];
    const taken = Object.entries(props[name] ?? {}).find(
      ([key, value]) => value !== undefined && reserved.includes(key),
    );
    if (taken) throw new RangeError(`${name} must be without ${taken[0]}, which the pipeline sets itself.`);
  }
  checkPrefix(props.inputPrefix ?? '');
  checkPlaces(props, stack);
}

function checkPrefix(prefix: string): void {
  if (Token.isUnresolved(prefix)) throw new RangeError('inputPrefix must be known at synthesis, but is a token.');
  // IAM would read these three characters as wildcards or variables.
  if (/^\/|\/\/|[*?$]/.test(prefix)) {
    throw new RangeError(`inputPrefix must be a folder such as "models/", without *, ? or $, but is "${prefix}".`);
  }
  if (prefix.toLowerCase().split('/').includes('inequalities')) {
    throw new RangeError('inputPrefix must be without a folder "inequalities", which would give every .sx model -i.');
  }
}

/** Elsewhere these would deploy, and then silently deliver nothing. */
function checkPlaces(props: SimplexBatchProps, stack: Stack): void {
  const differ = (a: string, b: string): boolean => Token.compareStrings(a, b) === TokenComparison.DIFFERENT;
  // A stack that names no environment goes where the CDK CLI says, in these variables.
  const known = (value: string, variable: string): string =>
    (Token.isUnresolved(value) && process.env[variable]) || value;
  const here = {
    region: known(stack.region, 'CDK_DEFAULT_REGION'),
    account: known(stack.account, 'CDK_DEFAULT_ACCOUNT'),
  };
  for (const name of ['inputBucket', 'encryptionKey', 'eventBus', 'alarmTopic'] as const) {
    const { region } = props[name]?.env ?? here;
    if (differ(region, here.region)) throw new RangeError(`${name} must be in ${here.region}, but is in ${region}.`);
  }
  const { account } = props.inputBucket?.env ?? here;
  if (differ(account, here.account)) {
    throw new RangeError(`inputBucket must be in the account ${here.account}, but is in ${account}.`);
  }
}

function checkRange(name: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || Token.isUnresolved(value)) return;
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, but is ${value}.`);
  }
}
