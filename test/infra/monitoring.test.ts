import { readFileSync } from 'node:fs';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { describe, expect, it } from 'vitest';
import { METRIC_NAMESPACE, METRICS } from '../../src/contract/settings.js';
import { companyStack } from './company-stack.js';
import { resources, synthesise } from './templates.js';

const { compute } = synthesise({ alarmEmail: 'operator@example.com' });
const alarms = resources(compute, 'AWS::CloudWatch::Alarm').map(({ Properties }) => Properties);
const topic = compute.toJSON().Outputs.AlarmTopicArn.Value;

describe('the alarms', () => {
  it.each(['deadLetters', 'jobsFailed', 'jobFaults', 'batchesIncomplete'])('watch %s as it is emitted', (name) => {
    const functions = resources(compute, 'AWS::Lambda::Function');
    expect(functions).not.toEqual([]);
    for (const { Properties } of functions) {
      compute.hasResourceProperties('AWS::CloudWatch::Alarm', {
        Namespace: METRIC_NAMESPACE,
        MetricName: METRICS[name],
        Dimensions: [{ Name: 'service', Value: Properties.Environment.Variables.POWERTOOLS_SERVICE_NAME }],
        Statistic: 'Sum',
        ComparisonOperator: 'GreaterThanOrEqualToThreshold',
        Threshold: 1,
      });
    }
  });

  it.each(['Errors', 'RecursiveInvocationsDropped'])('watch %s of each function that a queue feeds', (name) => {
    const { compute } = synthesise({ allowLoops: false });
    const alarms = resources(compute, 'AWS::CloudWatch::Alarm').map(({ Properties }) => Properties);
    const alarm = alarms.find(({ Metrics }) =>
      Metrics?.some(({ MetricStat }) => MetricStat?.Metric.MetricName === name),
    );
    const [sum, ...parts] = alarm.Metrics;
    expect(sum.Expression.match(/[a-z]\w+/g)).toEqual(parts.map(({ Id }) => Id));
    expect(parts.map(({ MetricStat }) => MetricStat.Metric.Dimensions[0].Value)).toEqual(
      resources(compute, 'AWS::Lambda::EventSourceMapping').map(({ Properties }) => Properties.FunctionName),
    );
    expect(alarm).toMatchObject({ Threshold: 1, EvaluationPeriods: 1 });
  });

  it('take silence for a fault only from the batch function, which runs on a schedule', () => {
    expect(alarms.filter(({ TreatMissingData }) => TreatMissingData !== 'notBreaching')).toMatchObject([
      {
        MetricName: 'Invocations',
        Dimensions: [{ Name: 'FunctionName', Value: compute.toJSON().Outputs.BatchFunctionName.Value }],
        ComparisonOperator: 'LessThanThreshold',
        Threshold: 1,
        TreatMissingData: 'breaching',
      },
    ]);
  });

  it('watch the age of each queue', () => {
    const ages = alarms.filter(({ MetricName }) => MetricName === 'ApproximateAgeOfOldestMessage');
    const queues = ages.map(({ Dimensions }) => /Storage([A-Za-z]+)/.exec(JSON.stringify(Dimensions))[1]);
    expect(queues.sort()).toEqual(['DeadLetters', 'HeavyJobs', 'Jobs']);
  });

  it('go to a topic that CloudWatch may publish to, and on to the address given', () => {
    expect(alarms).not.toEqual([]);
    for (const alarm of alarms) expect(alarm.AlarmActions).toEqual([topic]);
    expect(compute.toJSON().Resources[topic.Ref].Properties?.KmsMasterKeyId).toBeUndefined();
    const admission = { Effect: 'Allow', Action: 'sns:Publish', Principal: { Service: 'cloudwatch.amazonaws.com' } };
    compute.hasResourceProperties('AWS::SNS::TopicPolicy', {
      Topics: [topic],
      PolicyDocument: { Statement: Match.arrayWith([Match.objectLike(admission)]) },
    });
    compute.hasResourceProperties('AWS::SNS::Subscription', { TopicArn: topic, Endpoint: 'operator@example.com' });
  });

  it('each have a section in the manual', () => {
    const manual = readFileSync(new URL('../../docs/operating.md', import.meta.url), 'utf8');
    const all = resources(Template.fromStack(companyStack()), 'AWS::CloudWatch::Alarm');
    const names = all.map(({ Properties }) => /See (\w+)/.exec(Properties.AlarmDescription)[1]);
    expect(names.sort()).toEqual(manual.match(/(?<=^### )\w+$/gm).sort());
  });
});

describe('the dashboard', () => {
  it('shows every metric', () => {
    const body = JSON.stringify(resources(compute, 'AWS::CloudWatch::Dashboard'));
    for (const name of Object.values(METRICS)) expect(body).toContain(`\\"${name}\\"`);
  });
});
