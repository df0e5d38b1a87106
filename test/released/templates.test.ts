// Deploying today's templates over the first release's must replace nothing that holds data or that users refer to.
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { describe, expect, it } from 'vitest';
import { SimplexBatch } from '../../infra/index.js';
import { synthesise, valueFromOtherStack } from '../infra/templates.js';
import { fixtureJson } from './fixtures.js';

/** CloudFormation replaces a resource when one of these changes, as it does when the logical id changes. */
const REPLACING_PROPERTIES = {
  'AWS::S3::Bucket': ['BucketName', 'BucketNamePrefix', 'BucketNamespace'],
  'AWS::SQS::Queue': ['QueueName', 'FifoQueue'],
  'AWS::SNS::Topic': ['TopicName', 'FifoTopic'],
  'AWS::Logs::LogGroup': ['LogGroupName'],
  'AWS::IAM::ManagedPolicy': ['ManagedPolicyName', 'Description', 'Path'],
};

function identityOf({ Type, Properties = {}, DeletionPolicy, UpdateReplacePolicy }) {
  const replacing = Object.fromEntries(REPLACING_PROPERTIES[Type].map((name) => [name, Properties[name]]));
  return { Type, DeletionPolicy, UpdateReplacePolicy, ...replacing };
}

const { stacks, data, compute } = synthesise();
const usersStack = new Stack(new App(), 'Mine');
new SimplexBatch(usersStack, 'Solver');
const templates = { data, compute, construct: Template.fromStack(usersStack) };

describe.each(Object.keys(templates))('the %s template', (name) => {
  const { Resources } = templates[name].toJSON();

  it.each(Object.entries(fixtureJson(`templates/${name}.json`).Resources))('keeps %s', (id, released) => {
    expect(Object.keys(Resources)).toContain(id);
    expect(identityOf(Resources[id])).toEqual(identityOf(released));
  });
});

/** The outputs, with each value that comes from the data stack replaced by what it is there. */
const resolved = (outputs) =>
  JSON.parse(JSON.stringify(outputs), (_, value) => valueFromOtherStack(value, data.toJSON().Outputs) ?? value);

// The deployed compute stack imports the data stack's exports, and CloudFormation refuses to change one that is in use.
it.each(['data', 'compute'])('the %s stack keeps its name, its outputs and its exports', (name) => {
  const { stackName, Outputs } = fixtureJson(`templates/${name}.json`);
  expect(stacks[name].stackName).toBe(stackName);
  expect(resolved(templates[name].toJSON().Outputs)).toMatchObject(resolved(Outputs));
});
