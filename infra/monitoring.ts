import { Aws, Duration } from 'aws-cdk-lib';
import {
  Alarm,
  type AlarmProps,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  MathExpression,
  Metric,
  TreatMissingData,
} from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { type ITopic, Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { METRIC_NAMESPACE, METRICS } from '../src/contract/settings.js';
import { admitToKey } from './encryption.js';
import type { SimplexBatchProps } from './props.js';
import type { Storage } from './storage.js';

interface MonitoringProps
  extends Pick<SimplexBatchProps, 'allowLoops' | 'alarmEmail' | 'alarmTopic' | 'encryptionKey'> {
  /** The value of the metrics' `service` dimension. */
  readonly service: string;
  readonly storage: Storage;
  readonly functions: Readonly<Record<'solver' | 'heavy' | 'deadLetters' | 'batches', IFunction>>;
}

interface AlarmSpec {
  readonly metric: IMetric;
  /** The alarm goes off when the metric is at least this much or, for `none`, when it is zero or has no data. */
  readonly when: number | 'none';
  /** How many of the metric's periods in a row must be so. Default: 1. */
  readonly periods?: number;
  readonly meaning: string;
}

const HOUR = 3600;

/** The alarms, their topic and the dashboard. */
export class Monitoring extends Construct {
  readonly alarmTopic: ITopic;
  readonly dashboardName: string;

  constructor(scope: Construct, id: string, props: MonitoringProps) {
    super(scope, id);
    this.alarmTopic = props.alarmTopic ?? alarmTopic(this, props.encryptionKey);
    if (props.alarmEmail) this.alarmTopic.addSubscription(new EmailSubscription(props.alarmEmail));

    const alarms = Object.entries(alarmSpecs(props)).map(([name, spec]) => this.addAlarm(name, spec));
    const status = new AlarmStatusWidget({ title: 'Alarms', alarms, width: 24 });
    this.dashboardName = new Dashboard(this, 'Dashboard', { widgets: [[status], graphs(props)] }).dashboardName;
  }

  addAlarm(name: string, spec: AlarmSpec): Alarm {
    const alarm = new Alarm(this, name, {
      alarmDescription: `${spec.meaning} See ${name} in simplex-batch's docs/operating.md.`,
      metric: spec.metric,
      evaluationPeriods: spec.periods ?? 1,
      ...condition(spec),
    });
    alarm.addAlarmAction(new SnsAction(this.alarmTopic));
    return alarm;
  }
}

function condition({ when }: AlarmSpec): Pick<AlarmProps, 'threshold' | 'comparisonOperator' | 'treatMissingData'> {
  if (when === 'none') {
    return {
      threshold: 1,
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      treatMissingData: TreatMissingData.BREACHING,
    };
  }
  return {
    threshold: when,
    comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
    // An idle pipeline sends no data.
    treatMissingData: TreatMissingData.NOT_BREACHING,
  };
}

/**
 * Without the company's key, this topic is not encrypted. CloudWatch cannot publish under the AWS-managed key, a key of
 * our own is billed by the month, and a message holds only an alarm's name and figures.
 */
function alarmTopic(scope: Construct, masterKey: IKey | undefined): Topic {
  const topic = new Topic(scope, 'Alarms', { enforceSSL: true, masterKey });
  admitToKey(scope, masterKey, 'cloudwatch');
  // The TLS rule replaces the topic's default policy, which is what would have let CloudWatch in.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal('cloudwatch.amazonaws.com')],
      actions: ['sns:Publish'],
      resources: [topic.topicArn],
      conditions: {
        StringEquals: { 'aws:SourceAccount': Aws.ACCOUNT_ID },
        ArnLike: { 'aws:SourceArn': `arn:${Aws.PARTITION}:cloudwatch:${Aws.REGION}:${Aws.ACCOUNT_ID}:alarm:*` },
      },
    }),
  );
  return topic;
}

function alarmSpecs({ service, storage, functions, allowLoops }: MonitoringProps): Record<string, AlarmSpec> {
  const age = (queue: IQueue, hours: number, name: string): AlarmSpec => ({
    metric: queue.metricApproximateAgeOfOldestMessage(),
    when: hours * HOUR,
    meaning: `A message has been in the ${name} queue for ${hours} h.`,
  });
  const { batches, ...queueFunctions } = functions;
  return {
    // Lambda counts no error when a function catches a fault. One fault is ordinary, such as a throttled request, so
    // the alarm waits for a second period.
    JobFaults: {
      metric: jobMetric(service, METRICS.jobFaults),
      when: 1,
      periods: 2,
      meaning: 'Jobs have met faults in two five-minute periods in a row, and are being tried again.',
    },
    FunctionErrors: {
      metric: sumOver(queueFunctions, 'Errors'),
      when: 1,
      meaning: 'A function crashed, ran out of memory or time, or could not start.',
    },
    ...(!allowLoops && {
      LoopStopped: {
        metric: sumOver(queueFunctions, 'RecursiveInvocationsDropped'),
        when: 1,
        meaning: 'Lambda took a chain of about 16 invocations for a loop, and stopped it.',
      },
    }),
    DeadLetters: {
      metric: jobMetric(service, METRICS.deadLetters),
      when: 1,
      meaning: 'A job used up its deliveries.',
    },
    FailedJobs: {
      metric: jobMetric(service, METRICS.jobsFailed),
      when: 1,
      meaning: 'A job ended with the status "failed".',
    },
    JobQueueAge: age(storage.jobQueue, 1, 'job'),
    HeavyQueueAge: age(storage.heavyQueue, 6, 'heavy'),
    DeadLetterQueueAge: age(storage.deadLetterQueue, 1, 'dead-letter'),
    // SQS leaves a message out of the age once it has been received three times, so a stuck one shows only here.
    DeadLettersStuck: {
      metric: new MathExpression({
        label: 'Dead letters without a report',
        expression: 'waiting + taken',
        usingMetrics: {
          waiting: storage.deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
          taken: storage.deadLetterQueue.metricApproximateNumberOfMessagesNotVisible(),
        },
      }),
      when: 1,
      periods: 3,
      meaning: 'The dead-letter queue has held messages for 15 minutes: some jobs have no report.',
    },
    // After a crash a batch stays leased for five minutes, so it takes a longer period to see repeated crashes.
    BatchesStalled: {
      metric: batches.metricErrors({ period: Duration.minutes(15) }),
      when: 2,
      meaning: 'The batch function failed twice in 15 minutes: a summary may be late.',
    },
    BatchScheduleStopped: {
      metric: batches.metricInvocations(),
      when: 'none',
      periods: 2,
      meaning: 'The batch function has not run for 10 minutes: no batch gets its summary.',
    },
    BatchesIncomplete: {
      metric: jobMetric(service, METRICS.batchesIncomplete),
      when: 1,
      meaning: 'A batch ended without a report for each of its inputs.',
    },
    ...(storage.uploadRule && {
      UploadsNotQueued: {
        metric: new Metric({
          namespace: 'AWS/Events',
          metricName: 'FailedInvocations',
          dimensionsMap: { RuleName: storage.uploadRule.ruleName },
          statistic: 'Sum',
        }),
        when: 1,
        meaning: 'EventBridge could not pass an upload to the job queue.',
      },
    }),
  };
}

/** A function that has not run sends no data, which CloudWatch's `+` takes as 0. */
function sumOver(functions: Readonly<Record<string, IFunction>>, metricName: string): IMetric {
  const metrics = Object.entries(functions).map(([id, lambda]) => [
    id,
    lambda.metric(metricName, { statistic: 'Sum' }),
  ]);
  return new MathExpression({
    label: metricName,
    expression: Object.keys(functions).join(' + '),
    usingMetrics: Object.fromEntries(metrics),
  });
}

function graphs({ service, storage, functions }: MonitoringProps): GraphWidget[] {
  const queues = { jobs: storage.jobQueue, heavy: storage.heavyQueue, deadLetters: storage.deadLetterQueue };
  const counts = (...names: string[]): IMetric[] => names.map((name) => jobMetric(service, name));
  const each = <T>(items: Readonly<Record<string, T>>, metric: (item: T) => Metric): IMetric[] =>
    Object.entries(items).map(([label, item]) => metric(item).with({ label }));

  return Object.entries({
    'Jobs finished': counts(METRICS.jobsFinished),
    'Jobs without a verdict': counts(
      METRICS.jobsFailed,
      METRICS.invalidInputs,
      METRICS.limitsReached,
      METRICS.deadLetters,
    ),
    'Faults and incomplete batches': counts(METRICS.jobFaults, METRICS.batchesIncomplete),
    'Heavy lane': counts(METRICS.movedToHeavy, METRICS.continuations),
    'Seconds to solve': ['p50', 'p99', 'Maximum'].map((statistic) =>
      jobMetric(service, METRICS.solveSeconds).with({ statistic, label: statistic }),
    ),
    'Messages waiting': each(queues, (queue) => queue.metricApproximateNumberOfMessagesVisible()),
    'Oldest message, seconds': each(queues, (queue) => queue.metricApproximateAgeOfOldestMessage()),
    'Crashes and timeouts': each(functions, (lambda) => lambda.metricErrors()),
    Throttles: each(functions, (lambda) => lambda.metricThrottles()),
    'Running at once': each(functions, (lambda) => lambda.metric('ConcurrentExecutions', { statistic: 'Maximum' })),
  }).map(([title, left]) => new GraphWidget({ title, left, width: 8 }));
}

function jobMetric(service: string, metricName: string): Metric {
  return new Metric({
    namespace: METRIC_NAMESPACE,
    metricName,
    dimensionsMap: { service },
    statistic: 'Sum',
    period: Duration.minutes(5),
  });
}
