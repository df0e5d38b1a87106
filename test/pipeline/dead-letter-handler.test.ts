import { expect, it, vi } from 'vitest';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';
import { memoryPipeline } from '../support/memory-pipeline.js';
import { notification } from '../support/s3-events.js';

const KEY = 'a.sx';
const model = (value) => `1 1\n0 -1\n${value} 1\n`;
const FAILED = { status: 'failed', error: { code: 'dead-letter' } };

it('says what is known and what to do, without reading the model', async () => {
  const p = memoryPipeline();
  await p.solver(p.upload(KEY, model(1).padEnd(SMALL_JOB_BYTES + 1, '\n'), { 'simplex-upload-id': 'mine' }));
  const reads = [vi.spyOn(p.inputs, 'get'), vi.spyOn(p.inputs, 'getUpTo')];
  expect(await p.deadLetters(p.queued[0])).toEqual([]);
  expect(p.report(KEY)).toMatchObject({ ...FAILED, input: { upload: { uploadId: 'mine' } } });
  expect(p.report(KEY).text).toMatch(/the file is large.*4194305 bytes.*simplex-batch retry/s);
  expect(p.metrics).toMatchObject({ deadLetters: 1, jobsFailed: 1 });
  for (const read of reads) expect(read).not.toHaveBeenCalled();
});

it("names the remedy for Lambda's loop detection, which also ends in a dead letter", async () => {
  const p = memoryPipeline();
  await p.deadLetters(p.upload(KEY, model(1)));
  expect(p.report(KEY).error.message).toMatch(/loop.*allowLoops/);
});

it('gives a report that a retry replaces', async () => {
  const p = memoryPipeline();
  await p.deadLetters(p.upload(KEY, model(1)));
  expect(p.report(KEY)).toMatchObject(FAILED);
  await p.solver(notification('in', { key: KEY }));
  expect(p.report(KEY).objective).toBe(1);
});

it("replaces an older upload's report", async () => {
  const p = memoryPipeline();
  await p.solver(p.upload(KEY, model(1)));
  await p.deadLetters(p.upload(KEY, model(2)));
  expect(p.report(KEY)).toMatchObject(FAILED);
});

it('keeps a good report of the same upload, of a newer one, and of a deleted one', async () => {
  const p = memoryPipeline();
  const [older, newer] = [p.upload(KEY, model(1)), p.upload(KEY, model(2))];
  await p.solver(newer);
  await p.deadLetters([newer, older]);
  p.inputs.objects.clear();
  await p.deadLetters([newer, older]);
  expect(p.report(KEY).objective).toBe(2);
  expect(p.metrics.jobsFinished).toBe(1);
});

it('keeps a good report whose JSON lands while it writes', async () => {
  const p = memoryPipeline();
  const event = p.upload(KEY, model(2));
  await p.solver(event);
  const json = p.results.objects.get(`${KEY}.json`);
  p.results.objects.delete(`${KEY}.json`);
  const { replace } = p.results;
  vi.spyOn(p.results, 'replace').mockImplementationOnce((...args) => {
    p.results.objects.set(`${KEY}.json`, json);
    return replace(...args);
  });
  await p.deadLetters(event);
  const { objective, text, run } = p.report(KEY);
  expect(objective).toBe(2);
  expect(text).toMatch(new RegExp(`^OPTIMAL: the minimum is 2\\..*Run ${run}`, 's'));
});

it.each([
  ['its ETag', (event) => event, model(2), undefined],
  ['its date', () => notification('in', { key: KEY }), model(1), '2025-12-31T23:00:00Z'],
  ['its version', () => notification('in', { key: KEY, versionId: 'first' }), model(1), undefined],
])('spares a newer upload that is still on its way, known by %s', async (_, letter, body, sent) => {
  const p = memoryPipeline();
  const event = p.upload(KEY, model(1));
  p.upload(KEY, body);
  p.inputs.objects.get(KEY).versionId = 'second';
  expect(await p.deadLetters(letter(event), { sent })).toEqual([]);
  expect(p.report(KEY)).toBeUndefined();
});

it("mends a newer upload's failed pair, whose text the dead job had replaced", async () => {
  const p = memoryPipeline();
  const [older, newer] = [p.upload(KEY, model(1)), p.upload(KEY, model(2))];
  await p.deadLetters(newer);
  const { replace } = p.results;
  const writes = vi
    .spyOn(p.results, 'replace')
    .mockImplementation((key, ...rest) =>
      key.endsWith('.json') ? Promise.reject(new Error()) : replace(key, ...rest),
    );
  await p.solver(older);
  expect(p.results.text(`${KEY}.txt`)).toMatch(/^OPTIMAL/);
  writes.mockRestore();

  expect(await p.deadLetters(older)).toEqual([]);
  const { status, text, run } = p.report(KEY);
  expect(status).toBe('failed');
  expect(text).toMatch(new RegExp(`^FAILED.*Run ${run}`, 's'));
});

it('reports a retry, which names no upload', async () => {
  const p = memoryPipeline();
  p.upload(KEY, model(1));
  await p.deadLetters(notification('in', { key: KEY }), { sent: '2026-01-01T01:00:00Z' });
  expect(p.report(KEY)).toMatchObject(FAILED);
});

it('reports a message of another version, and drops one that names no model', async () => {
  const p = memoryPipeline();
  p.upload(KEY, model(1));
  const undecodable = notification('in', { key: 'KEY' }).replace('KEY', '%.sx');
  expect(await p.deadLetters([JSON.stringify({ simplexJob: 2, key: KEY }), 'not JSON', undecodable])).toEqual([]);
  expect(p.report(KEY)).toMatchObject(FAILED);
  expect(p.metrics.deadLetters).toBe(3);
});

it('keeps the letter until its report is written', async () => {
  const p = memoryPipeline();
  p.results.replace = () => Promise.reject(new Error('SlowDown'));
  expect(await p.deadLetters(p.upload(KEY, model(1)))).toEqual([0]);
});
