import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { METADATA } from '../../src/contract/settings.js';
import { heavyMessage } from '../../src/pipeline/handlers/heavy-queue.js';
import { briefOf } from '../../src/report/brief.js';
import { briefOfHead, encodeBrief, shortUploadId } from '../../src/results/stored-brief.js';
import { schemaErrors } from '../support/json-schemas.js';
import { memoryPipeline } from '../support/memory-pipeline.js';

const model = (value) => `1 1\n0 -1\n${value} 1\n`;
const ids = (p) => new Set(p.published.map(({ id }) => id));

describe('the event of a job', () => {
  it('comes after both reports, and says where they are', async () => {
    const p = memoryPipeline();
    const { publish } = p.publisher;
    p.publisher.publish = (event) => publish({ ...event, stored: [...p.results.objects.keys()] });
    await p.solver(p.upload('night/a.sx', model(7), { [METADATA.uploadId]: 'mine' }));
    const { sha256, upload } = p.report('night/a.sx').input;
    expect(p.published).toMatchObject([
      {
        type: 'job-finished',
        status: 'optimal',
        objective: 7,
        error: null,
        input: { bucket: 'in', key: 'night/a.sx', sha256, etag: upload.etag, uploadId: 'mine' },
        reports: { bucket: 'out', json: 'night/a.sx.json', text: 'night/a.sx.txt' },
        stored: ['night/a.sx.txt', 'night/a.sx.json'],
      },
    ]);
  });

  it('counts the warnings', async () => {
    const p = memoryPipeline();
    await p.solver(p.upload('plain.sx', model(7)));
    await p.solver(p.upload('doubtful.sx', '1 2  0 1  1 1  2 2', { [METADATA.options]: '-d' }));
    expect(p.published.map(({ warnings }) => warnings)).toEqual([0, 2]);
  });

  it('is the same from every function that meets the upload again', async () => {
    const p = memoryPipeline();
    const message = p.upload('a.sx', model(7));
    await p.solver([message, message]);
    await p.heavy(heavyMessage({ key: 'a.sx', reason: 'crashed', hop: 1, redelivered: true }));
    await p.deadLetters(message);
    expect(p.published).toEqual(Array(4).fill({ ...p.published[0], time: expect.any(String) }));
  });

  it('has a new id for other bytes, another upload of the same bytes, and another key', async () => {
    const p = memoryPipeline();
    await p.solver(p.upload('a.sx', model(7)));
    await p.solver(p.upload('a.sx', model(8)));
    await p.solver(p.upload('a.sx', model(8), { [METADATA.uploadId]: 'again' }));
    await p.solver(p.upload('b.sx', model(7)));
    expect(ids(p).size).toBe(4);
  });

  it('has a new id when a failed job is solved after all', async () => {
    const p = memoryPipeline();
    const message = p.upload('a.sx', model(7));
    await p.deadLetters(message);
    await p.solver(message);
    expect(p.published).toMatchObject([{ status: 'failed', error: { code: 'dead-letter' } }, { status: 'optimal' }]);
    expect(ids(p).size).toBe(2);
    for (const event of p.published) expect(schemaErrors('job-finished', event)).toEqual([]);
  });

  it('has one id for each upload that was deleted unread', async () => {
    const p = memoryPipeline();
    for (const value of [7, 8]) {
      const message = p.upload('a.sx', model(value));
      await p.inputs.remove('a.sx');
      await p.solver([message, message]);
    }
    expect(p.published.map(({ error }) => error.code)).toEqual(Array(4).fill('input-deleted'));
    expect(ids(p).size).toBe(2);
    expect(schemaErrors('job-finished', p.published[0])).toEqual([]);
  });

  it('waits in the queues while the topic is out of reach, and the verdict stands', async () => {
    const p = memoryPipeline();
    const { publish } = p.publisher;
    p.publisher.publish = () => Promise.reject(new Error('Throttled'));
    const message = p.upload('a.sx', model(7));
    expect(await p.solver(message)).toEqual([0]);
    expect(await p.solver(message, { count: 2 })).toEqual([0]);
    expect(await p.deadLetters(message)).toEqual([0]);
    p.publisher.publish = publish;
    expect(await p.deadLetters(message)).toEqual([]);
    expect(p.published).toMatchObject([{ status: 'optimal', objective: 7 }]);
    expect(p.metrics.jobsFinished).toBe(1);
  });
});

describe("a report's brief", () => {
  it('is in its metadata, also after the pair is written again', async () => {
    const p = memoryPipeline();
    const message = p.upload('a.sx', '1 1\n0 größe\n');
    await p.solver(message);
    const first = p.report('a.sx');
    await p.deadLetters(message);
    expect(p.report('a.sx').run).not.toBe(first.run);
    expect(briefOfHead(await p.results.head('a.sx.json'))).toEqual(briefOf(first));
    expect(briefOf(first).message).toContain('größe');
  });

  it("is ASCII and fits S3's 2 KB with the rest, for any text", async () => {
    const p = memoryPipeline();
    await p.solver(p.upload('a.sx', model(7)));
    const { metadata } = await p.results.head('a.sx.json');
    const longest = { [METADATA.sequencer]: 'F'.repeat(128), [METADATA.inputEtag]: `${'f'.repeat(32)}-10000` };
    const text = fc
      .tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.constantFrom('', '"', '\0', '=?'), fc.nat(300))
      .map(([start, end, times]) => (start + end).repeat(1 + times));
    const property = fc.property(text, text, (message, uploadId) => {
      const encoded = encodeBrief({ ...briefOfHead({ metadata }), message, uploadId });
      const all = { ...metadata, ...longest, [METADATA.brief]: encoded };
      expect(encoded).toMatch(/^[\w.-]+$/);
      expect(Object.entries(all).flat().join('').length).toBeLessThanOrEqual(2048);
      const read = briefOfHead({ metadata: all });
      expect(read).toMatchObject({ objective: 7, uploadId: shortUploadId(uploadId) });
      if (message.length <= 100) expect(read.message).toBe(message);
      else expect(message.startsWith(read.message.replace(/…$/, '')) && read.message.length >= 100).toBe(true);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([undefined, '', '1.', '1.bnVsbA', '1.e30', '2.e30'])('is absent where the metadata holds %j', (encoded) => {
    expect(briefOfHead({ metadata: { [METADATA.status]: 'optimal', [METADATA.brief]: encoded } })).toBeUndefined();
  });
});
