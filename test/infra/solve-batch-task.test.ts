import { App, Duration, Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { DefinitionBody, JsonPath, QueryLanguage, StateMachine, Timeout } from 'aws-cdk-lib/aws-stepfunctions';
import { expect, it } from 'vitest';
import { SimplexBatch, SolveBatchTask } from '../../infra/index.js';
import { ENVIRONMENT } from '../../src/contract/settings.js';
import { resources, statesOf } from './templates.js';

/** Each state machine is in a stack of its own, apart from the pipeline. */
function machinesFor(...tasks) {
  const app = new App();
  const pipeline = new SimplexBatch(new Stack(app, 'Pipeline'), 'Solver');
  const stacks = tasks.map(({ ofMachine, ...props }, index) => {
    const stack = new Stack(app, `Flow${index}`);
    const definitionBody = DefinitionBody.fromChainable(new SolveBatchTask(stack, 'Solve', { pipeline, ...props }));
    new StateMachine(stack, 'Machine', { definitionBody, queryLanguage: ofMachine });
    return stack;
  });
  return [Stack.of(pipeline), ...stacks].map((stack) => Template.fromStack(stack));
}

const { JSONATA } = QueryLanguage;
const [pipeline, ...flows] = machinesFor(
  { key: 'plans.zip' },
  {
    key: JsonPath.stringAt('$.key'),
    uploadId: JsonPath.stringAt('$.id'),
    resultPath: '$.batch',
    taskTimeout: Timeout.duration(Duration.hours(1)),
  },
  { key: '{% $states.input.key %}', queryLanguage: JSONATA },
  { key: 'plans.zip', ofMachine: JSONATA },
);
const [fixed, fromInput, jsonata, inJsonata] = flows.map((template) => statesOf(template).Solve);

it('sends its token and key to a queue, and waits for two weeks at most', () => {
  expect(fixed).toMatchObject({
    Type: 'Task',
    Resource: expect.stringMatching(/:states:::sqs:sendMessage\.waitForTaskToken$/),
    Parameters: { MessageBody: { 'taskToken.$': '$$.Task.Token', key: 'plans.zip' } },
    TimeoutSeconds: 14 * 86_400,
  });
  expect(resources(flows[0], 'AWS::IAM::Policy')[0].Properties.PolicyDocument.Statement).toMatchObject([
    { Action: 'sqs:SendMessage', Resource: { 'Fn::ImportValue': expect.stringContaining('TasksQueue') } },
  ]);
});

it("takes the key from the state's input, and the usual options of a task", () => {
  expect(fromInput).toMatchObject({
    Parameters: { MessageBody: { 'key.$': '$.key', 'uploadId.$': '$.id' } },
    ResultPath: '$.batch',
    TimeoutSeconds: 3600,
  });
});

it('speaks JSONata if the state or its machine does', () => {
  const taskToken = '{% $states.context.Task.Token %}';
  expect(jsonata.Arguments.MessageBody).toEqual({ taskToken, key: '{% $states.input.key %}' });
  expect(inJsonata.Arguments.MessageBody).toEqual({ taskToken, key: 'plans.zip' });
});

it('adds one queue and one function for all tasks, and tells every function of the queue', () => {
  pipeline.resourceCountIs('AWS::SQS::Queue', 4);
  const Environment = { Variables: { [ENVIRONMENT.taskQueueUrl]: Match.anyValue() } };
  pipeline.resourcePropertiesCountIs('AWS::Lambda::Function', { Environment }, 5);
});
