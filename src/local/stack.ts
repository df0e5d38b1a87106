// Answers CloudFormation's DescribeStacks, so that the commands find the local pipeline as they find a deployed one.
import { DEFAULT_STACK_NAME, STACK_OUTPUTS } from '../contract/stack-names.js';

export type StackOutputs = Readonly<Partial<Record<keyof typeof STACK_OUTPUTS, string>>>;

/** Neither the name that was asked for nor any other text of the request goes into the XML, so nothing needs escaping. */
export function describeStack(name: string | undefined, outputs: StackOutputs): { status: number; xml: string } {
  if (name !== undefined && name !== DEFAULT_STACK_NAME) {
    const error = '<Code>ValidationError</Code><Message>The stack does not exist</Message>';
    return { status: 400, xml: `<ErrorResponse><Error>${error}</Error></ErrorResponse>` };
  }
  const members = Object.entries(outputs).map(([output, value]) => {
    const key = STACK_OUTPUTS[output as keyof StackOutputs];
    return `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`;
  });
  const stack = `<StackName>${DEFAULT_STACK_NAME}</StackName><Outputs>${members.join('')}</Outputs>`;
  const result = `<DescribeStacksResult><Stacks><member>${stack}</member></Stacks></DescribeStacksResult>`;
  return { status: 200, xml: `<DescribeStacksResponse>${result}</DescribeStacksResponse>` };
}
