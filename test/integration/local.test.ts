import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PutObjectCommand, paginateListObjectsV2, S3Client } from '@aws-sdk/client-s3';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { startLocalPipeline } from '../../src/local/index.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

const folder = mkdtempSync(join(tmpdir(), 'simplex-local-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** A handler that does whatever each message tells it to. */
const handlerPath = join(folder, 'handler.mjs');
writeFileSync(
  handlerPath,
  `import { writeFileSync } from 'node:fs';
  import { createServer } from 'node:net';
  export async function handler({ Records }, context) {
    for (const { body, attributes } of Records) {
      const delivery = Number(attributes.ApproximateReceiveCount);
      console.log(JSON.stringify({ body, delivery, env: process.env, left: context.getRemainingTimeInMillis() }));
      if (body === 'crash once' && delivery === 1) process.exit(3);
      if (body === 'hang once' && delivery === 1) for (;;);
      if (body.endsWith('.port')) {
        const server = await new Promise((resolve) => createServer().listen(0, '127.0.0.1', function () { resolve(this); }));
        writeFileSync(body, String(server.address().port));
        for (;;);
      }
    }
    const failures = Records.filter(({ body }) => body === 'fail');
    return { batchItemFailures: failures.map(({ messageId }) => ({ itemIdentifier: messageId })) };
  }`,
);

async function start(lane) {
  const pipeline = await startTestPipeline({
    solver: { handlerPath, ...lane },
    deadLetters: { concurrency: 0 },
    concurrency: 1,
  });
  onTestFinished(() => pipeline.stop());
  const seen = (body) => pipeline.logs().filter((line) => line.body === body);
  return { ...pipeline, seen, deliveries: (body) => seen(body).map((line) => line.delivery) };
}

describe('the poller', () => {
  it('redelivers only the failed message, and then leaves it to the dead-letter queue', async () => {
    const pipeline = await start({ maxReceiveCount: 3 });
    await Promise.all([pipeline.send('fail'), pipeline.send('fine')]);
    await eventually(async () => expect(await pipeline.depth(pipeline.deadLetterQueue)).toBe(1));
    await pipeline.drained([pipeline.jobQueue]);
    expect(pipeline.deliveries('fail')).toEqual([1, 2, 3]);
    expect(pipeline.deliveries('fine')).toEqual([1]);
  });

  it.each([
    ['crash once', 'code 3'],
    ['hang once', 'timed out after 3 s'],
  ])('survives a handler that is told to %s', async (body, error) => {
    const pipeline = await start({ timeoutSeconds: 3 });
    await pipeline.send(body);
    await eventually(() => expect(pipeline.deliveries(body)).toContain(2));
    await pipeline.drained();
    expect(pipeline.logs()).toContainEqual(expect.objectContaining({ error: expect.stringContaining(error) }));
    expect(pipeline.seen(body).at(-1).left).toBeLessThanOrEqual(3000);
  });

  it("keeps the user's AWS settings from the handler", async () => {
    for (const name of ['AWS_PROFILE', 'AWS_SESSION_TOKEN', 'AWS_ACCESS_KEY_ID']) vi.stubEnv(name, 'private');
    onTestFinished(() => vi.unstubAllEnvs());
    const pipeline = await start({});
    await pipeline.send('fine');
    await eventually(() => expect(pipeline.seen('fine')).toHaveLength(1));
    expect(Object.values(pipeline.seen('fine')[0].env)).not.toContain('private');
  });

  it('ends a busy handler when its parent is killed', async () => {
    const portFile = join(folder, 'handler.port');
    const spec = { name: 'busy', bundle: handlerPath, timeoutSeconds: 60, memoryMb: 512, variables: {} };
    const script = `
      import { ExecutionEnvironment } from '${new URL('../../src/local/environment.ts', import.meta.url)}';
      await new ExecutionEnvironment(${JSON.stringify(spec)}, () => {})
        .invoke(${JSON.stringify({ Records: [{ body: portFile, attributes: {} }] })});`;
    const parent = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]);
    onTestFinished(() => parent.kill('SIGKILL'));
    const port = await eventually(() => Number(readFileSync(portFile, 'utf8').match(/\d+/)[0]));
    // The connection lasts as long as the handler's process does.
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    const closed = new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
    parent.kill('SIGKILL');
    await closed;
    await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});

describe('the embedded emulator', () => {
  async function embedded() {
    const pipeline = await startLocalPipeline({ solver: { handlerPath }, concurrency: 1 });
    onTestFinished(() => pipeline.stop());
    return { ...pipeline, url: `${pipeline.endpoint}/simplex-results/object` };
  }

  it.each([
    ['a body over 11 MiB', Buffer.alloc(12 << 20, 'x'), {}],
    ["curl's default content type", Buffer.from('1 + 1'), { 'content-type': 'application/x-www-form-urlencoded' }],
    ['an empty body', Buffer.alloc(0), {}],
  ])('stores %s as S3 does', async (_, body, headers) => {
    const { url } = await embedded();
    expect((await fetch(url, { method: 'PUT', body, headers })).status).toBe(200);
    expect(Buffer.from(await (await fetch(url)).arrayBuffer()).equals(body)).toBe(true);
  });

  it('lists each key and folder once, in the order of UTF-8 bytes, whatever the page size', async () => {
    const { clientConfig, resultsBucket: Bucket } = await embedded();
    const client = new S3Client({ ...clientConfig, forcePathStyle: true });
    const keys = ['B', 'C/1', 'C/2', 'Z', '_', 'a', 'a\rb', 'b/1', 'c/1', 'z', 'é', '\uff21', '😀'];
    for (const Key of keys.toReversed()) await client.send(new PutObjectCommand({ Bucket, Key, Body: 'x' }));
    async function list(pageSize, more) {
      const found = { keys: [], folders: [] };
      for await (const page of paginateListObjectsV2({ client, pageSize }, { Bucket, ...more })) {
        found.keys.push(...(page.Contents ?? []).map(({ Key }) => Key));
        found.folders.push(...(page.CommonPrefixes ?? []).map(({ Prefix }) => Prefix));
      }
      return found;
    }
    for (const size of [2, 3, 1000]) {
      expect((await list(size, {})).keys).toEqual(keys);
      expect((await list(size, { StartAfter: '\uff21' })).keys).toEqual(['😀']);
      expect(await list(size, { Delimiter: '/' })).toEqual({
        keys: keys.filter((key) => !key.includes('/')),
        folders: ['C/', 'b/', 'c/'],
      });
    }
  });

  it('lets one of many racing conditional writes win', async () => {
    const { url } = await embedded();
    const etag = (await fetch(url, { method: 'PUT', body: 'first' })).headers.get('etag');
    const write = (_, index) => fetch(url, { method: 'PUT', body: `${index}`, headers: { 'if-match': etag } });
    const statuses = (await Promise.all(Array.from({ length: 10 }, write))).map((response) => response.status);
    expect(statuses.sort()).toEqual([200, ...Array(9).fill(412)]);
  });

  it('serves loopback only, and no outside web page', async () => {
    const { endpoint } = await embedded();
    expect(new URL(endpoint).hostname).toBe('127.0.0.1');
    expect((await fetch(endpoint, { headers: { origin: 'https://example.com' } })).status).toBe(403);
  });

  it('says when its port is taken', async () => {
    const port = Number(new URL((await embedded()).endpoint).port);
    await expect(startLocalPipeline({ port })).rejects.toThrow(`Port ${port} is in use`);
  });
});
