// Pinned tools that are no dependencies of the package. Each is installed once, into the git-ignored .cache/.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PYPI = {
  ministack: ['ministack==1.4.21'],
  'cfn-lint': ['cfn-lint==1.58.0'],
  // Later releases do not start without Docker and an account. This one needs these versions of what it depends on.
  localstack: ['localstack-core[runtime]==4.12.0', 'cbor2==5.8.0', 'pyopenssl==25.3.0', 'localstack-twisted==25.5.0'],
  peers: [
    'awscli==1.46.3',
    'boto3==1.45.11',
    'pulp==3.3.2',
    'duckdb==2.0.1',
    'highspy==1.16.1',
    'openpyxl==3.1.5',
    'pandas==3.1.2',
    'pyarrow==27.0.0',
  ],
};
/** A release of the line that the stacks name as their runtime. */
export const LAMBDA_NODE_VERSION = '24.21.0';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Returns the path of a command, such as `python`, in a virtual environment that holds one of the sets above. */
export function installFromPyPi(name, command = name) {
  const versions = createHash('sha256').update(PYPI[name].join()).digest('hex').slice(0, 8);
  const folder = cached(`${name}-${versions}`, `bin/${command}`, (target) => {
    run(process.env.PYTHON ?? 'python3', ['-m', 'venv', target], `${name} needs Python 3.11 or later, with venv`);
    const args = ['install', '--quiet', '--disable-pip-version-check', ...PYPI[name]];
    run(join(target, 'bin/pip'), args, `Could not install ${name}, which needs Python 3.11 or later`);
  });
  return join(folder, 'bin', command);
}

/** Returns the folder that holds the `node` command. */
export function installLambdaNode() {
  const folder = cached(`node-${LAMBDA_NODE_VERSION}`, 'node_modules/node/bin/node', (target) => {
    // The package's install script fetches the binary for this platform, from the same registry.
    const manifest = { private: true, dependencies: { node: LAMBDA_NODE_VERSION }, allowScripts: { node: true } };
    writeFileSync(join(target, 'package.json'), JSON.stringify(manifest));
    run('npm', ['install', '--prefix', target, '--no-audit', '--no-fund'], 'Could not install Node');
  });
  return join(folder, 'node_modules/node/bin');
}

function cached(name, command, install) {
  const folder = join(CHECKOUT, '.cache', name);
  // The mark is written last, so a broken-off install is redone. It names its place, as a venv cannot be moved or copied.
  const mark = join(folder, `installed-in-${encodeURIComponent(CHECKOUT).slice(-200)}`);
  if (existsSync(mark)) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  install(folder);
  if (!existsSync(join(folder, command))) throw new Error(`Installing ${name} left no ${command} in ${folder}`);
  writeFileSync(mark, '');
  return folder;
}

function run(command, args, failure) {
  try {
    execFileSync(command, args, { stdio: 'pipe', timeout: 600_000 });
  } catch (error) {
    throw new Error(`${failure}: ${error.message}\n${error.stdout ?? ''}`);
  }
}
