import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Template } from 'aws-cdk-lib/assertions';
import { expect, it, onTestFinished } from 'vitest';
import { TASK_ERRORS } from '../../src/contract/tasks.js';
import { statesOf } from '../infra/templates.js';

it('synthesises the nightly example against the built package', () => {
  const CDK_OUTDIR = mkdtempSync(join(tmpdir(), 'simplex-nightly-'));
  onTestFinished(() => rmSync(CDK_OUTDIR, { recursive: true }));
  execFileSync(process.execPath, ['docs/examples/nightly.mjs'], { env: { ...process.env, CDK_OUTDIR } });
  const template = Template.fromString(readFileSync(join(CDK_OUTDIR, 'Nightly.template.json'), 'utf8'));

  template.hasResourceProperties('AWS::Events::Rule', {
    ScheduleExpression: 'cron(0 2 * * ? *)',
    Targets: [{ Arn: template.toJSON().Outputs.StateMachineArn.Value }],
  });
  const states = statesOf(template);
  expect(states.Solve.Catch[0].ErrorEquals).toEqual(expect.arrayContaining(Object.values(TASK_ERRORS)));
  expect(states[states.Solve.Next].Type).toBe('Choice');
});
