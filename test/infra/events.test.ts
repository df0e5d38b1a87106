import { Match } from 'aws-cdk-lib/assertions';
import { expect, it } from 'vitest';
import { ENVIRONMENT } from '../../src/contract/settings.js';
import { resources, synthesise } from './templates.js';

const { data, compute } = synthesise();
const { Outputs, Resources } = data.toJSON();
const topic = Outputs.EventTopicArn.Value;

it('keeps the event topic with the data, encrypted, under the name that deployed stacks have', () => {
  expect(topic.Ref).toMatch(/^StorageEvents[0-9A-F]{8}$/);
  expect(Resources[topic.Ref]).toMatchObject({
    DeletionPolicy: 'Retain',
    Properties: { KmsMasterKeyId: 'alias/aws/sns' },
  });
});

it('refuses plain HTTP on it', () => {
  const denial = { Effect: 'Deny', Action: 'sns:Publish', Condition: { Bool: { 'aws:SecureTransport': 'false' } } };
  data.hasResourceProperties('AWS::SNS::TopicPolicy', {
    Topics: [topic],
    PolicyDocument: { Statement: Match.arrayWith([Match.objectLike(denial)]) },
  });
});

it('tells every function where it is', () => {
  const { Value } = compute.toJSON().Outputs.EventTopicArn;
  expect(Value).toHaveProperty('Fn::ImportValue');
  const functions = resources(compute, 'AWS::Lambda::Function');
  expect(functions).not.toEqual([]);
  for (const { Properties } of functions) {
    expect(Properties.Environment.Variables[ENVIRONMENT.eventTopicArn]).toEqual(Value);
  }
});

it("sends the results bucket's events to EventBridge", () => {
  expect(Resources[Outputs.ResultsBucketName.Value.Ref].Properties.NotificationConfiguration).toEqual({
    EventBridgeConfiguration: { EventBridgeEnabled: true },
  });
});
