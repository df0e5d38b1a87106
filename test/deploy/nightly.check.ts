import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { workspace } from '../support/batch-cli.js';
import { CHECKOUT } from '../support/tools.js';
import { deploy } from './deployment.js';

it('runs the nightly example as its comment says, to each of its three ends', { timeout: 900_000 }, async () => {
  const deployed = await deploy('node docs/examples/nightly.mjs');
  onTestFinished(deployed.stop);
  expect((await deployed.execute({})).error).toBe('NotChecked');

  const [model, table] = ['samples/workshop.lp', 'docs/examples/shortages.csv'].map((path) => join(CHECKOUT, path));
  const submit = ['submit', model, '--scenarios', table, '--batch', 'plan', '--stack', 'Nightly'];
  const { code, stderr } = await workspace().run(submit, deployed.variables);
  expect(code, stderr).toBe(0);
  // One scenario is infeasible, so the execution ends with the alert.
  expect((await deployed.execute({})).output).toHaveProperty('MessageId');

  await deployed.upload('plan/workshop.lp.shortages.scenarios.csv', 'scenario,rhs:timber\nlittle timber,400\n');
  expect((await deployed.execute({})).output).toMatchObject({ total: 1, counts: { optimal: 1 } });
});
