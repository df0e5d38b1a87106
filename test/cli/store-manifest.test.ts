import { S3Client } from '@aws-sdk/client-s3';
import { expect, it, vi } from 'vitest';
import { addToManifest, replaceManifest } from '../../src/client/store-manifest.js';
import { s3Error } from '../support/memory-store.js';

vi.mock('../../src/contract/batch-limits.js', async (original) => ({
  ...(await original()),
  MANIFEST_LIMITS: { inputs: 3, bytes: 400 },
}));

it.each([
  ['submit', replaceManifest],
  ['submit --add', addToManifest],
])('%s stores no manifest that the pipeline would refuse for its size', async (_, store) => {
  const stored = [];
  async function send({ input }) {
    if (input.Body) return stored.push(input.Key);
    throw s3Error(404, 'NoSuchKey');
  }
  const listing = { send: (command) => (command.input.Prefix ? Promise.resolve({}) : send(command)) };
  const deployment = {
    s3: Object.assign(Object.create(S3Client.prototype), listing),
    inputBucket: 'in',
    inputPrefix: '',
  };
  const storing = (...names) =>
    store(
      deployment,
      'b',
      names.map((name) => ({ key: `b/${name}`, name })),
      { schemaVersion: 1 },
    );
  const refusal = (words) => ({ name: 'UsageError', message: expect.stringContaining(words) });

  await expect(storing(`${'é'.repeat(100)}.sx`)).rejects.toMatchObject(refusal('at most 400 bytes'));
  await expect(storing('a.sx', 'b.sx', 'c.sx', 'd.sx')).rejects.toMatchObject(refusal('at most 3 files'));
  expect(stored).toEqual([]);
  await storing('a.sx');
  expect(stored).toEqual(['b/simplex-manifest.json']);
});
