import { App } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { addStacks } from '../../infra/stacks.js';

// CDK's built-in template validator takes seconds to start, in every test file. `npm run synth` runs it.
process.env.CDK_VALIDATION = 'false';

/** `Template.fromStack` also fails on a cycle among the resources. */
export function synthesise(context = {}) {
  const stacks = addStacks(new App({ context }));
  return { stacks, data: Template.fromStack(stacks.data), compute: Template.fromStack(stacks.compute) };
}

export const resources = (template, type) => Object.values(template.findResources(type));

/** The states of a template's one state machine, with `REF` in place of each reference. */
export function statesOf(template) {
  const [{ Properties }] = resources(template, 'AWS::StepFunctions::StateMachine');
  const pieces = Properties.DefinitionString['Fn::Join'][1];
  return JSON.parse(pieces.map((piece) => (typeof piece === 'string' ? piece : 'REF')).join('')).States;
}

/** What a reference to another stack stands for, given that stack's outputs. Any other value gives undefined. */
export function valueFromOtherStack(value, outputs) {
  const { 'Fn::ImportValue': exported, 'Fn::GetStackOutput': output } = value;
  if (exported) return Object.values(outputs).find(({ Export }) => Export?.Name === exported).Value;
  return output && outputs[output.OutputName].Value;
}
