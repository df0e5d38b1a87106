import { describe, expect, it } from 'vitest';
import { MODEL, manifest, memoryBatches } from '../support/memory-batches.js';
import { packOf, summaryRows } from '../support/memory-packs.js';
import { notification, objectCreated } from '../support/s3-events.js';

const reported = ({ results }) => [...results.objects.keys()].filter((key) => key.endsWith('.json')).sort();

describe('an upload that comes through EventBridge', () => {
  it('is solved, and keeps its sequencer', async () => {
    const p = memoryBatches();
    const etag = p.inputs.put('a.sx', MODEL);
    expect(await p.solver(objectCreated('in', { key: 'a.sx', etag, sequencer: '0a' }))).toEqual([]);
    expect(p.report('a.sx').objective).toBe(7);
    expect(p.results.objects.get('a.sx.json').metadata['simplex-sequencer']).toBe('0a');
  });

  it.each([
    ['a b.sx', 'a b.sx'],
    ['a b.sx', 'a+b.sx'],
    ['a+b.sx', 'a+b.sx'],
    ['a+b.sx', 'a%2Bb.sx'],
    ['5%.sx', '5%.sx'],
    ['%41.sx', '%41.sx'],
    ['größe.sx', 'gr%C3%B6%C3%9Fe.sx'],
  ])('is found under %s when the event says %s', async (key, given) => {
    const p = memoryBatches();
    await p.solver(objectCreated('in', { key: given, etag: p.inputs.put(key, MODEL) }));
    expect(reported(p)).toEqual([`${key}.json`]);
    expect(p.report(key).status).toBe('optimal');
  });

  it.each([
    ['other bytes', `${MODEL}\n`, ['a b.sx.json']],
    ['the same bytes', MODEL, ['a b.sx.json', 'a+b.sx.json']],
  ])('is not lost to a key that reads alike and holds %s', async (_, other, reports) => {
    const p = memoryBatches();
    p.inputs.put('a+b.sx', other);
    await p.solver(objectCreated('in', { key: 'a+b.sx', etag: p.inputs.put('a b.sx', MODEL) }));
    expect(reported(p)).toEqual(reports);
  });

  it('gets a report as a dead letter', async () => {
    const p = memoryBatches();
    await p.deadLetters(objectCreated('in', { key: 'a+b.sx', etag: p.inputs.put('a b.sx', MODEL) }));
    expect(p.report('a b.sx').error.code).toBe('dead-letter');
  });
});

describe('with a prefix', () => {
  const start = () => memoryBatches({ inputPrefix: 'lp models/' });

  it('solves what lies within it, whichever way the event comes', async () => {
    const p = start();
    for (const key of ['lp models/a.sx', 'lp models-old/a.sx', 'a.sx']) await p.drop(key);
    for (const key of ['lp models/b.sx', 'lp/b.sx']) {
      await p.solver(objectCreated('in', { key: key.replace(' ', '+'), etag: p.inputs.put(key, MODEL) }));
    }
    expect(reported(p)).toEqual(['lp models/a.sx.json', 'lp models/b.sx.json']);
  });

  it("closes a batch at once whose manifest names a key outside, and says so in that key's row", async () => {
    const p = start();
    p.inputs.put('a.sx', MODEL);
    await p.drop('lp models/m/a.sx');
    await p.drop(
      'lp models/m/simplex-manifest.json',
      manifest(['lp models/m/a.sx', 'a.sx'], { deadline: '2100-01-01T00:00:00Z' }),
    );
    await p.tick();
    expect(p.events()).toMatchObject([{ status: 'incomplete', counts: { optimal: 1 }, missing: 1 }]);
    expect(JSON.stringify(summaryRows(p, 'lp models/m')[1])).toContain("outside the pipeline's prefix");
  });

  it('takes no result for an input, even if the results are copied into the prefix', async () => {
    const p = start();
    await p.drop('lp models/a.sx');
    await p.drop('lp models/p.tgz', await packOf(2));
    await p.work();
    const results = [...p.results.objects.keys()];
    expect(results).toHaveLength(7);
    for (const key of results) await p.drop(key, p.results.objects.get(key).bytes);
    await p.solver(notification('out', { key: 'lp models/b.sx' }));
    expect([...p.results.objects.keys()]).toEqual(results);
  });
});
