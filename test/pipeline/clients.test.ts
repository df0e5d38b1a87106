import { once } from 'node:events';
import { createServer } from 'node:http';
import { setImmediate as nextLoop } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { s3Store } from '../../src/aws/object-store.js';
import { sqsQueue } from '../../src/aws/queue.js';
import { bytesOf, ReplacedWhileRead } from '../../src/results/object-bytes.js';

async function servedBy(respond) {
  const server = createServer((_request, response) => respond(response)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  return { endpoint, region: 'us-east-1', credentials, idleTimeoutMs: 200 };
}

const storeServedBy = async (respond) => s3Store(createS3Client(await servedBy(respond)), 'bucket');

const failing = (status, code) =>
  storeServedBy((response) => response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`));
const OBJECT = { body: 'x', contentType: 'text/plain', metadata: {} };

it('gives up on a response that never comes', async () => {
  const store = await storeServedBy(() => {});
  await expect(store.get('key')).rejects.toMatchObject({ name: 'TimeoutError' });
});

it('gives up on a body that stalls', async () => {
  const headers = { 'content-length': 9, etag: '"e"', 'last-modified': new Date().toUTCString() };
  const store = await storeServedBy((response) => response.writeHead(200, headers).write('half'));
  await expect(store.get('key')).rejects.toMatchObject({ name: 'TimeoutError' });
});

it.each(['get', 'getUpTo'])('tries three times to %s a body that breaks off', async (method) => {
  const headers = { 'content-length': 8, etag: '"e"', 'last-modified': new Date().toUTCString() };
  let breaks = 2;
  const store = await storeServedBy((response) => {
    response.writeHead(200, headers);
    if (breaks-- > 0) response.write('half', () => response.destroy());
    else response.end('complete');
  });
  expect(Buffer.from((await store[method]('key', 100)).bytes).toString()).toBe('complete');
  breaks = 3;
  await expect(store[method]('key', 100)).rejects.toThrow('aborted');
  expect(breaks).toBe(0);
});

it('knows that an object was replaced when a range lies past its new end', async () => {
  const source = bytesOf(await failing(416, 'InvalidRange'), 'key', { etag: 'e', size: 100 });
  await expect(source.read(50, 100)).rejects.toBeInstanceOf(ReplacedWhileRead);
});

it('reuses a connection, but not after a pause in which it may have died', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const sockets = new Set();
  const store = await storeServedBy((response) => {
    sockets.add(response.socket);
    response.writeHead(204).end();
  });
  for (const pauseMs of [0, 1000, 60_000]) {
    vi.advanceTimersByTime(pauseMs);
    await store.remove('key');
    await nextLoop();
    expect(sockets.size).toBe(pauseMs < 60_000 ? 1 : 2);
  }
});

it('gives up on a queue that never answers', async () => {
  const config = await servedBy(() => {});
  const queue = sqsQueue(createSqsClient(config), `${config.endpoint}/0/queue`);
  await expect(queue.send('job')).rejects.toMatchObject({ name: 'TimeoutError' });
});

it.each([{}, { 'x-amz-checksum-crc32': 'AAAAAA==' }])('hangs up on a body past the limit, with %o', async (more) => {
  const headers = { 'content-length': 1e9, etag: '"e"', 'last-modified': new Date().toUTCString(), ...more };
  let closed: Promise<unknown> | undefined;
  const config = await servedBy((response) => {
    closed = once(response, 'close');
    response.writeHead(200, headers).write('start');
  });
  const store = s3Store(createS3Client({ ...config, idleTimeoutMs: 600_000 }), 'bucket');
  expect(await store.getUpTo('key', 100)).toMatchObject({ size: 1e9 });
  await closed;
});

it.each([
  [412, 'PreconditionFailed'],
  [409, 'ConditionalRequestConflict'],
  [404, 'NoSuchKey'],
])('takes %i %s for a lost race', async (status, code) => {
  expect(await (await failing(status, code)).replace('key', 'e', OBJECT)).toBe(false);
});

it.each([
  [403, 'AccessDenied'],
  [404, 'NoSuchBucket'],
])('takes %i %s for a fault, not for a missing object', async (status, name) => {
  const store = await failing(status, name);
  await expect(store.get('key')).rejects.toMatchObject({ name });
  await expect(store.replace('key', 'e', OBJECT)).rejects.toMatchObject({ name });
});
