import { createHash } from 'node:crypto';
import { DeleteObjectCommand, ListObjectsV2Command } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { notification } from '../support/s3-events.js';
import { eventually, startTestPipeline } from '../support/test-pipeline.js';

/** Minimise x with x = value; read as x <= value, the minimum is 0. */
const model = (value) => `1 1\n0 -1\n${value} 1\n`;

let pipeline: Awaited<ReturnType<typeof startTestPipeline>>;
beforeAll(async () => {
  pipeline = await startTestPipeline();
});
afterEach(async () => {
  pipeline.intercept = () => undefined;
  await pipeline.drained();
  expect(pipeline.metric('DeadLetters')).toBe(0);
});
afterAll(() => pipeline?.stop());

const logsOf = (key) => pipeline.logs().filter((line) => line.key === key);

/** Holds back the handler's first such request; resolves, when it has come, to a function that lets it go. */
function hold(method, pathEnd) {
  return new Promise((arrived) => {
    pipeline.intercept = (actualMethod, path) => {
      if (actualMethod !== method || !path.endsWith(pathEnd)) return undefined;
      pipeline.intercept = () => undefined;
      return new Promise((release) => arrived(() => release(undefined)));
    };
  });
}

it('turns an upload into a verified pair of reports', async () => {
  const { ETag } = await pipeline.upload('first.sx', model(7), { 'simplex-upload-id': 'mine' });
  expect(await pipeline.report('first.sx')).toMatchObject({
    status: 'optimal',
    verified: true,
    objective: 7,
    input: {
      sha256: createHash('sha256').update(model(7)).digest('hex'),
      upload: { etag: ETag.replaceAll('"', ''), uploadId: 'mine' },
    },
  });
  expect((await pipeline.results.head('first.sx.json')).metadata['simplex-status']).toBe('optimal');
});

it.each(['with space.sx', 'a+b.sx', '100%.sx', 'a%20b.sx', 'café/模型.sx', 'LOUD.SX', 'what?#&=.sx', 'a//b.sx'])(
  'solves the key %s',
  async (key) => {
    await pipeline.upload(key, model(3));
    expect(await pipeline.report(key)).toMatchObject({ objective: 3, input: { key } });
  },
);

it('solves a key that has no room for .json', async () => {
  const key = `${'long/'.repeat(204)}a.sx`;
  await pipeline.upload(key, model(4));
  expect(await pipeline.report(key)).toMatchObject({ objective: 4, input: { key } });
});

it('skips and logs test events, folder markers and other files', async () => {
  await pipeline.send(JSON.stringify({ Service: 'Amazon S3', Event: 's3:TestEvent' }));
  await pipeline.send('not JSON');
  await pipeline.upload('skip/folder.sx/', Buffer.alloc(0));
  await pipeline.upload('skip/notes.txt', 'hello');
  await eventually(() =>
    expect(pipeline.logs().map((line) => line.reason)).toEqual(
      expect.arrayContaining(['test event', 'not an S3 event', 'folder marker', 'not a model file']),
    ),
  );
  const listing = await pipeline.s3.send(new ListObjectsV2Command({ Bucket: pipeline.resultsBucket, Prefix: 'skip' }));
  expect(listing.Contents ?? []).toEqual([]);
});

it('answers bad input at the first delivery', async () => {
  await pipeline.upload('bad.sx', '1 1\n1 oops\n1 0\n');
  await pipeline.upload('empty.sx', Buffer.alloc(0));
  await pipeline.upload('bad-flag.sx', model(1), { 'simplex-options': '-z' });
  expect(await pipeline.report('bad.sx')).toMatchObject({ status: 'invalid-input', error: { line: 2, column: 3 } });
  for (const key of ['empty.sx', 'bad-flag.sx']) expect((await pipeline.report(key)).status).toBe('invalid-input');
  expect(logsOf('bad.sx')).toMatchObject([{ message: 'Reported' }]);
});

it('retries a passing fault between the two writes, for that message alone', async () => {
  const failed = () => logsOf('shaky.sx').some((line) => line.level === 'ERROR');
  pipeline.intercept = (method, path) => (method === 'PUT' && path.endsWith('shaky.sx.json') && !failed() ? 500 : 0);
  await Promise.all(['before.sx', 'shaky.sx', 'after.sx'].map((key) => pipeline.upload(key, model(5))));
  expect((await pipeline.report('shaky.sx')).objective).toBe(5);
  expect(failed()).toBe(true);
  for (const key of ['before.sx', 'after.sx']) expect(logsOf(key)).toMatchObject([{ message: 'Reported' }]);
});

it("keeps the newest upload's reports when an older event comes late, twice", async () => {
  const { ETag } = await pipeline.upload('twice.sx', model(1));
  await pipeline.report('twice.sx');
  await pipeline.upload('twice.sx', model(2));
  const newest = await eventually(async () => {
    const report = await pipeline.report('twice.sx');
    expect(report.objective).toBe(2);
    return report;
  });
  const older = notification(pipeline.inputBucket, { key: 'twice.sx', eTag: ETag, sequencer: '0' });
  await Promise.all([pipeline.send(older), pipeline.send(older)]);
  expect(await pipeline.report('twice.sx')).toEqual(newest);
});

it('solves the same bytes again when they come with other options', async () => {
  await pipeline.upload('options.sx', model(6));
  expect((await pipeline.report('options.sx')).objective).toBe(6);
  await pipeline.upload('options.sx', model(6), { 'simplex-options': '-i' });
  await eventually(async () => expect((await pipeline.report('options.sx')).objective).toBe(0));
});

it.each(['txt', 'json'])('ends with the newest upload when the .%s of an overwritten one lands last', async (end) => {
  const key = `overwritten-${end}.sx`;
  const held = hold('PUT', `${key}.${end}`);
  await pipeline.upload(key, model(111));
  const release = await held;
  await pipeline.upload(key, model(222));
  await eventually(() => expect(logsOf(key)).toMatchObject([{ message: 'Reported' }]));
  release();
  const { objective, text } = await pipeline.report(key);
  expect(objective).toBe(222);
  expect(text).toContain('222.000');
});

it('says so when a file is deleted before it is read', async () => {
  const held = hold('GET', 'gone.sx');
  await pipeline.upload('gone.sx', model(1));
  const release = await held;
  await pipeline.s3.send(new DeleteObjectCommand({ Bucket: pipeline.inputBucket, Key: 'gone.sx' }));
  release();
  expect(await pipeline.report('gone.sx')).toMatchObject({ status: 'failed', error: { code: 'input-deleted' } });
});
