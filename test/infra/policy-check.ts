// Emulators ignore IAM, so recorded calls are held against the policies in the synthesised templates.
import { OUTPUTS, permissionsFor } from './aws-calls.js';
import { synthesise, valueFromOtherStack } from './templates.js';

/** A caller's access key id ends in one of these names; the output leads to its function or its managed policy. */
const CALLERS = {
  solver: 'solverFunction',
  heavy: 'heavyFunction',
  'dead-letters': 'deadLetterFunction',
  batches: 'batchFunction',
  tasks: 'taskFunction',
  submitter: 'submitterPolicy',
  reader: 'readerPolicy',
};

/** What AWS's guides say that an action asks of the key, through its own service, on an encrypted resource. */
const KEY_NEEDS = {
  's3:GetObject': ['kms:Decrypt'],
  // An upload in parts is decrypted to be joined.
  's3:PutObject': ['kms:GenerateDataKey', 'kms:Decrypt'],
  'sqs:SendMessage': ['kms:GenerateDataKey', 'kms:Decrypt'],
  'sqs:ReceiveMessage': ['kms:Decrypt'],
  'sns:Publish': ['kms:GenerateDataKey', 'kms:Decrypt'],
};
const PSEUDO_PARAMETERS = { 'AWS::Partition': 'aws', 'AWS::Region': 'region', 'AWS::AccountId': 'account' };

const { data, compute } = synthesise();
const DEFAULT_POLICIES = readPolicies(data, compute);

/** A line for each distinct permission that a call needs and its caller lacks. */
export function deniedCalls(calls, pipeline, policies = DEFAULT_POLICIES) {
  const denied = new Set();
  for (const call of calls) {
    const name = Object.keys(CALLERS).find((ending) => `-${call.caller}`.endsWith(`-${ending}`));
    const needs = permissionsFor(call, pipeline);
    for (const need of [...needs, ...(policies.hasKey ? needs.flatMap(({ action }) => keyNeeds(action)) : [])]) {
      if (allows(policies.statements[name] ?? [], need)) continue;
      denied.add(`${name ?? call.caller} may not ${need.action} on ${need.resource}`);
    }
  }
  return [...denied];
}

export function keyNeeds(action) {
  const context = { 'kms:ViaService': `${action.split(':')[0]}.region.amazonaws.com` };
  return (KEY_NEEDS[action] ?? []).map((use) => ({ action: use, resource: 'key', context }));
}

/** Stricter than IAM: actions match only by name, and a condition on anything outside `context` allows nothing. */
function allows(statements, { action, resource, context = {} }) {
  const isLike = (text, pattern) => {
    const [before, after] = pattern.split('*');
    return after === undefined ? text === pattern : text?.startsWith(before) && text.endsWith(after);
  };
  const holds = ({ operator, name, value }) =>
    operator === 'StringLike' ? isLike(context[name], value) : operator === 'StringEquals' && context[name] === value;
  return statements.some(
    ({ actions, patterns, conditions }) =>
      actions.includes(action) && patterns.some((pattern) => isLike(resource, pattern)) && conditions.every(holds),
  );
}

/** The statements of each caller in these templates, and whether they have a key. */
export function readPolicies(...stacks) {
  const templates = stacks.map((template) => template.toJSON());
  const all = Object.assign({}, ...templates.map(({ Resources }) => Resources));
  const outputs = templates.flatMap(({ Outputs }) => Object.entries(Outputs));
  const idOf = (key) => outputs.find(([name, { Value }]) => name === OUTPUTS[key] && Value.Ref)?.[1].Value.Ref;
  const roleOf = (id) => Object.keys(OUTPUTS).find((key) => idOf(key) === id) ?? id;

  /** A resource in a policy, with each ARN replaced by its key in `OUTPUTS`. */
  function pattern(value) {
    if (typeof value === 'string') return value;
    if (value.Ref in PSEUDO_PARAMETERS) return PSEUDO_PARAMETERS[value.Ref];
    const fromData = valueFromOtherStack(value, templates[0].Outputs);
    if (fromData) return pattern(fromData);
    if (value['Fn::Join']) return value['Fn::Join'][1].map(pattern).join(value['Fn::Join'][0]);
    const [id, attribute] = value['Fn::GetAtt'] ?? [value.Ref, all[value.Ref]?.Type === 'AWS::SNS::Topic' && 'Arn'];
    return attribute === 'Arn' ? roleOf(id) : `not an ARN: ${id}`;
  }

  function policiesOf(key) {
    const holder = all[idOf(key)];
    if (holder.Type === 'AWS::IAM::ManagedPolicy') return [holder];
    const [role] = holder.Properties.Role['Fn::GetAtt'];
    return Object.values(all).filter(({ Properties }) => Properties?.Roles?.some(({ Ref }) => Ref === role));
  }

  const statementsOf = (key) =>
    policiesOf(key)
      .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
      .map(({ Effect, Action, Resource, Condition = {} }) => {
        if (Effect !== 'Allow') throw new Error(`This check cannot judge the ${Effect} in the policy of ${key}`);
        const conditions = Object.entries(Condition).flatMap(([operator, tests]) =>
          Object.entries(tests).map(([name, value]) => ({ operator, name, value: pattern(value) })),
        );
        return { conditions, actions: [Action].flat(), patterns: [Resource].flat().map(pattern) };
      });
  const callers = Object.entries(CALLERS).filter(([, key]) => idOf(key));
  const statements = Object.fromEntries(callers.map(([name, key]) => [name, statementsOf(key)]));
  return { statements, hasKey: idOf('key') !== undefined };
}
