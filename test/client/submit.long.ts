import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { CreateBucketCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { createS3Client } from '../../src/aws/clients.js';
import { BATCH_CLI, TWO_READINGS, workspace } from '../support/batch-cli.js';

const BUCKETS = ['--input-bucket', 'simplex-input', '--results-bucket', 'simplex-results'];

/** A CloudFormation that knows one stack, whose buckets are the local pipeline's. */
async function cloudFormation(stack) {
  const output = (key, value) => `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`;
  const outputs = output('InputBucketName', 'simplex-input') + output('ResultsBucketName', 'simplex-results');
  const server = createServer(async (request, response) => {
    const known = new URLSearchParams(await text(request)).get('StackName') === stack;
    response
      .writeHead(known ? 200 : 400)
      .end(
        known
          ? `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><Outputs>${outputs}</Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>`
          : '<ErrorResponse><Error><Code>ValidationError</Code><Message>Stack with id x does not exist</Message></Error></ErrorResponse>',
      );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

describe('submit to a running `local`', () => {
  let local = null;
  let endpoint = '';
  let variables = {};
  let printedExports = {};

  beforeAll(async () => {
    local = spawn(process.execPath, [BATCH_CLI, 'local', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
    const [greeting] = await once(local.stdout, 'data');
    endpoint = String(greeting).match(/ready at (http:\/\/127\.0\.0\.1:\d+)/)[1];
    variables = { AWS_ENDPOINT_URL: endpoint };
    printedExports = Object.fromEntries(
      String(greeting)
        .match(/AWS_\w+=\S+/g)
        .map((setting) => setting.split('=')),
    );
  });

  afterAll(async () => {
    local.kill('SIGTERM');
    expect(await once(local, 'exit')).toEqual([0, null]);
  });

  it('only uploads without --wait, and says where to', async () => {
    const { run } = workspace({ 'm/a.sx': TWO_READINGS });
    const { code, lines, stderr } = await run(['submit', 'm', ...BUCKETS, '--batch', 'b1', '--endpoint-url', endpoint]);
    expect(lines).toEqual(['uploaded       a.sx  s3://simplex-input/b1/a.sx']);
    expect(stderr).toContain('s3://simplex-results/b1/');
    expect(code).toBe(0);
  });

  it('needs only the exports that it prints, and takes back the URLs that `submit` prints', async () => {
    // boto3 reads no AWS_REGION.
    expect(printedExports.AWS_DEFAULT_REGION).toBe(printedExports.AWS_REGION);
    const space = workspace({ 'm/a b%20.sx': TWO_READINGS, 'm/c.sx': TWO_READINGS });
    const run = (...args) => space.run(args, printedExports);
    const { lines, stderr } = await run('submit', 'm', '--batch', 'urls');
    const [model, batch] = [lines[0], stderr].map((text) => /s3:.*/.exec(text)[0]);
    await run('submit', 'm', '--batch', 'urls', '--wait');
    expect((await run('status', batch)).lines).toContain('optimal        2');
    expect((await run('fetch', model, '--out', 'out')).lines).toEqual(['optimal        a b%20.sx  objective 4']);
    expect(await run('retry', `${batch}c.sx.json`)).toMatchObject({ code: 0, stderr: '0 of 1 job queued again.\n' });
    expect(await run('status', 's3://other/urls/')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('simplex-input and simplex-results'),
    });
  });

  it("runs the manual's program, which prints nothing but its answer and then exits", async () => {
    const [example, env] = ['docs/examples/client.mjs', { ...process.env, ...printedExports }];
    expect(await promisify(execFile)(process.execPath, [example], { env })).toEqual({
      stdout: 'north.lp optimal 24\nvalue chairs 4\nvalue stools 6\ndual wood 2\n',
      stderr: '',
    });
    expect(readFileSync('docs/client.md', 'utf8')).toContain(readFileSync(example, 'utf8').replace(/^\/\/.*\n/, ''));
  });

  it('finds the buckets in the outputs of a stack, with a profile for the region and credentials', async () => {
    const { run, report, path } = workspace({
      'a.sx': TWO_READINGS,
      config: '[profile night]\nregion=eu-west-3\naws_access_key_id=test\naws_secret_access_key=test\n',
    });
    const profile = {
      ...variables,
      AWS_ENDPOINT_URL_CLOUDFORMATION: await cloudFormation('Nightly'),
      AWS_CONFIG_FILE: path('config'),
      AWS_REGION: undefined,
      AWS_ACCESS_KEY_ID: undefined,
      AWS_SECRET_ACCESS_KEY: undefined,
    };
    const args = ['submit', 'a.sx', '--out', 'out', '--profile', 'night'];
    expect((await run(args, profile)).stderr).toContain('no stack SimplexBatch in eu-west-3');
    expect((await run([...args, '--stack', 'Nightly'], profile)).code).toBe(0);
    expect(report('a.sx').objective).toBe(4);
  });

  it('uploads a large file in parts, with its flags', async () => {
    const { run, report } = workspace({ 'big.sx': `${' '.repeat(12 << 20)}${TWO_READINGS}` });
    await run(['submit', 'big.sx', '-i', '--out', 'out', ...BUCKETS], variables);
    expect(report('big.sx').objective).toBe(0);
  });

  it('gets a new report for the same bytes under the same key', async () => {
    const { run, report } = workspace({ 'a.sx': TWO_READINGS });
    const args = ['submit', 'a.sx', '--batch', 'again', '--out', 'out', ...BUCKETS];
    await run(args, variables);
    await run([...args, '-i'], variables);
    expect(report('a.sx').objective).toBe(0);
  });

  it("does not take another upload's report, and gives up at the timeout", async () => {
    const s3 = createS3Client({ endpoint });
    await s3.send(new CreateBucketCommand({ Bucket: 'unwatched' }));
    const Body = JSON.stringify({ status: 'optimal', objective: 1, input: { upload: { uploadId: 'older' } } });
    for (const Key of ['old/a.sx.txt', 'old/a.sx.json']) {
      await s3.send(new PutObjectCommand({ Bucket: 'simplex-results', Key, Body }));
    }
    s3.destroy();
    const buckets = ['--input-bucket', 'unwatched', '--results-bucket', 'simplex-results'];
    const args = ['submit', 'a.sx', '--wait', '--batch', 'old', '--timeout', '1', ...buckets];
    const { code, lines } = await workspace({ 'a.sx': TWO_READINGS }).run(args, variables);
    expect(lines).toEqual([expect.stringMatching(/^no-report +a.sx +none came in 1 s/)]);
    expect(code).toBe(1);
  });

  it.each([
    [BUCKETS, { AWS_REGION: undefined }, 1, 'No AWS region'],
    [BUCKETS, { AWS_ACCESS_KEY_ID: undefined }, 1, 'No AWS credentials'],
    [
      ['--input-bucket', 'absent', '--results-bucket', 'simplex-results'],
      {},
      1,
      'error: The input bucket absent does not exist. Check',
    ],
    [
      ['--input-bucket', 'simplex-input', '--results-bucket', 'absent'],
      {},
      1,
      'error: The results bucket absent does not exist. Check',
    ],
    [['--stack', 'Nightly'], {}, 1, 'no stack Nightly'],
    [['--input-bucket', 'simplex-input'], {}, 2, 'both'],
    [['--local', '--stack', 'Nightly'], {}, 2, 'cannot be used with'],
    [['--local', '--batch', 'Inequalities'], {}, 2, 'stands for -i'],
    [['--local', '--deadline', '11d'], {}, 2, 'at most 240 hours'],
    [['--local', '--deadline', '2001-01-01T00:00'], {}, 2, 'future time'],
    [['--local', '--batch', 'a/b'], {}, 2, 'batch name'],
  ])('says what is wrong with %j %j', async (args, changes, expected, message) => {
    const { run } = workspace({ 'a.sx': TWO_READINGS });
    const { code, stderr } = await run(['submit', 'a.sx', ...args], { ...variables, ...changes });
    expect(stderr).toContain(message);
    expect(code).toBe(expected);
  });
});
