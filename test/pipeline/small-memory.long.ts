import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { packOf } from '../support/memory-packs.js';
import { ringModel } from '../support/memory-pipeline.js';
import { largeModel } from '../support/tables.js';
import { startTestPipeline } from '../support/test-pipeline.js';

it('finishes every kind of input when each function has 512 MB', async () => {
  const pipeline = await startTestPipeline({ maxMemoryMb: 512 });
  onTestFinished(() => pipeline.stop());
  const scenarios = Array.from({ length: 1500 }, (_, at) => `s${at},${1 + (at % 7) / 10}\n`).join('');
  const inputs = {
    'b/models.tgz': await packOf(2500),
    'b/broken.zip': 'no archive',
    'b/large.lp': largeModel(2),
    'b/depots.lp': readFileSync('samples/depots.lp'),
    'b/ring.lp': ringModel(1001),
    'b/ring.lp.scenarios.csv': `scenario,times:rhs:r1*\n${scenarios}`,
  };
  for (const [key, body] of Object.entries(inputs)) await pipeline.upload(key, body);
  const manifest = { schemaVersion: 1, inputs: Object.keys(inputs).map((key) => ({ key })) };
  await pipeline.upload('b/simplex-manifest.json', JSON.stringify(manifest));

  const summary = () => pipeline.results.head('b/summary.html');
  await vi.waitFor(async () => expect(await summary()).toBeDefined(), { timeout: 170_000, interval: 500 });
  expect(JSON.parse((await summary()).metadata['simplex-counts'])).toEqual({ optimal: 4003, 'invalid-input': 1 });
  expect(pipeline.logs().filter(({ reason }) => reason === 'crashed' || reason === 'fault')).toEqual([]);
});
