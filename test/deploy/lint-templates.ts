// Runs cfn-lint on the project's two stacks, and on a stack with every prop set. Warnings fail it too.
import '../support/stay-on-loopback.js';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App } from 'aws-cdk-lib';
import { addStacks } from '../../infra/stacks.js';
import { companyStack } from '../infra/company-stack.js';
import { installFromPyPi } from '../support/tools.js';

const IGNORED = [
  // CDK makes a function depend on its role, to which it also refers.
  'W3005',
  // The compute stack repeats outputs of the data stack, so that `--stack` takes either name.
  'W6001',
];

const outdir = mkdtempSync(join(tmpdir(), 'simplex-templates-'));
try {
  const app = new App({ outdir });
  addStacks(app);
  companyStack(app);
  const templates = app.synth().stacks.map(({ templateFullPath }) => templateFullPath);
  const { status, error } = spawnSync(
    installFromPyPi('cfn-lint'),
    ['--ignore-checks', ...IGNORED, '--template', ...templates],
    {
      stdio: 'inherit',
    },
  );
  if (error) throw error;
  if (status === 0) console.log(`cfn-lint passes on ${templates.length} templates.`);
  process.exitCode = status ?? 1;
} finally {
  rmSync(outdir, { recursive: true, force: true });
}
