// Installs the package outside the checkout, from `npm pack` and from a git URL, and uses it as its users do.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const checkout = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'simplex-batch-package-'));
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];
/** Turns a warning that a package does not support this Node into an error. */
const STRICT = '--engine-strict';

// `npm run` passes on this project's own settings and tools, which a user would not have.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(AWS_|GIT_|npm_(package|lifecycle|config_local_prefix))/.test(name),
  ),
);
env.AWS_EC2_METADATA_DISABLED = 'true';

function run(cwd, command, args, options) {
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', timeout: 600_000, stdio: 'pipe', ...options });
}

/** A repository of the files as they are now, committed or not, without anything built or installed. */
function freshRepository() {
  const folder = join(scratch, 'repository');
  const files = run(checkout, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const file of files) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  run(folder, 'git', ['init', '--quiet']);
  run(folder, 'git', ['add', '--all']);
  run(folder, 'git', [...identity, 'commit', '--quiet', '--message', 'Snapshot']);
  return folder;
}

function pack(repository) {
  run(repository, 'npm', ['ci', '--ignore-scripts', STRICT, ...QUIET]);
  const output = run(repository, 'npm', ['pack', '--pack-destination', scratch, '--loglevel=error']);
  return join(scratch, output.trim().split('\n').at(-1));
}

function checkCommands(project, installed) {
  const bin = (name) => join(project, 'node_modules/.bin', name);
  const samples = join(installed, 'samples');
  assert.match(
    run(project, bin('simplex'), [], { input: readFileSync(join(samples, 'example1.sx')) }),
    /is +-33\.0{12}/,
  );
  for (const words of [['solve'], ['submit', '--local', '--wait']]) {
    run(project, bin('simplex-batch'), [...words, samples, '--out', words[0]]);
    const report = JSON.parse(readFileSync(join(project, words[0], 'inequalities/example2.sx.json'), 'utf8'));
    assert.equal(report.verified, true);
    assert.ok(Math.abs(report.objective + 33) < 1e-9, `${words[0]} gave ${report.objective}`);
    const { integer } = JSON.parse(readFileSync(join(project, words[0], 'depots.lp.json'), 'utf8'));
    assert.equal(integer.planVerified, true);
  }
}

function checkLibrary(project) {
  const program = `
    import { readModel, solve } from 'simplex-batch';
    console.log(solve(readModel(Buffer.from('1 1  0 1  4 1'), { format: 'sx', inequalities: true })).objective);`;
  assert.equal(run(project, process.execPath, ['--input-type=module'], { input: program }).trim(), '-4');
  const whole = `
    import { buildModel, solveInteger } from 'simplex-batch';
    const variables = { x: { cost: -1, integer: true }, y: { cost: -1, integer: true } };
    const constraints = { room: { terms: { x: 2, y: 2 }, upper: 7 } };
    console.log((await solveInteger(buildModel({ variables, constraints }))).objective);`;
  assert.equal(run(project, process.execPath, ['--input-type=module'], { input: whole }).trim(), '-3');
  const title = run(project, process.execPath, ['--print', "require('simplex-batch/schemas/event.json').title"]);
  assert.equal(title.trim(), 'simplex-batch event');
}

/** Runs the manual's example against `simplex-batch local`, and has the compiler check it against the package's types. */
async function checkClient(project, installed) {
  cpSync(join(installed, 'docs/examples/client.mjs'), join(project, 'client.mts'));
  cpSync(join(installed, 'docs/examples/client.mjs'), join(project, 'client.mjs'));
  const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules/@types')];
  const tsc = [join(checkout, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext'];
  run(project, process.execPath, [...tsc, ...types, 'client.mts']);

  const command = [join(installed, 'dist/simplex-batch.js'), 'local', '--port', '0'];
  const local = spawn(process.execPath, command, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const [greeting] = await once(local.stdout, 'data');
    const variables = Object.fromEntries(
      Array.from(`${greeting}`.matchAll(/(AWS_\w+)=(\S+)/g), (match) => match.slice(1)),
    );
    assert.match(variables.AWS_ENDPOINT_URL, /^http:\/\/127\.0\.0\.1:/);
    const printed = run(project, process.execPath, ['client.mjs'], { env: { ...env, ...variables } });
    assert.match(printed, /^north\.lp optimal 24\nvalue chairs 4\n/);
  } finally {
    local.kill();
  }
}

function checkConstruct(project) {
  for (const peer of ['aws-cdk-lib', 'constructs']) {
    const path = join(project, 'node_modules', peer);
    assert.ok(!existsSync(path), `${peer} is optional, but was installed`);
    symlinkSync(join(checkout, 'node_modules', peer), path, 'junction');
  }
  const program = `
    import { App, Stack } from 'aws-cdk-lib';
    import { SimplexBatch } from 'simplex-batch/cdk';
    const app = new App({ outdir: 'cdk.out' });
    new SimplexBatch(new Stack(app, 'Mine'), 'Solver');
    app.synth();`;
  run(project, process.execPath, ['--input-type=module'], { input: program });
  assert.ok(!existsSync(join(project, 'node_modules/cdk-nag')), 'the construct must not need cdk-nag');
  const { Resources } = JSON.parse(readFileSync(join(project, 'cdk.out/Mine.template.json'), 'utf8'));
  const functions = Object.values(Resources).filter(({ Type }) => Type === 'AWS::Lambda::Function');
  assert.ok(functions.length >= 3, 'a function is missing');
  for (const { Properties } of functions) {
    // Copied away from any node_modules, as on Lambda.
    const alone = mkdtempSync(join(scratch, 'function-'));
    cpSync(join(project, 'cdk.out', `asset.${Properties.Code.S3Key.replace('.zip', '')}`), alone, { recursive: true });
    const variables = Object.fromEntries(Object.keys(Properties.Environment.Variables).map((name) => [name, 'unused']));
    const load = `
      Object.assign(process.env, ${JSON.stringify({ ...variables, AWS_REGION: 'us-east-1' })});
      console.log(typeof (await import('./index.mjs')).handler);`;
    assert.equal(run(alone, process.execPath, ['--input-type=module'], { input: load }).trim(), 'function');
  }
}

async function checkInstall(name, source) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  run(project, 'npm', ['install', source, STRICT, ...QUIET]);
  assert.ok(!existsSync(join(project, 'node_modules/@aws-sdk')), 'the AWS SDK must come bundled');
  const installed = join(project, 'node_modules/simplex-batch');
  const { exports } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const file of ['LICENSE', 'dist/THIRD-PARTY-LICENSES.txt', exports['.'].types, exports['./cdk'].types]) {
    assert.ok(existsSync(join(installed, file)), `${file} is missing`);
  }
  assert.match(readFileSync(join(installed, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8'), /Copyright \(c\) \d+ HiGHS/);
  checkCommands(project, installed);
  checkLibrary(project);
  await checkClient(project, installed);
  checkConstruct(project);
  console.log(`Installed from ${name}: both commands, the library, the client and the construct work.`);
}

try {
  const repository = freshRepository();
  await checkInstall('git', `git+${pathToFileURL(repository)}`);
  await checkInstall('tarball', pack(repository));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
