import { expect, it, vi } from 'vitest';
import { submit } from '../../src/client/submit/submit.js';
import { TWO_READINGS } from '../support/batch-cli.js';
import { memoryStore } from '../support/memory-store.js';

vi.mock('../../src/contract/batch-limits.js', async (original) => ({
  ...(await original()),
  MANIFEST_LIMITS: { inputs: 3, bytes: 400 },
}));

it.each([false, true])('stores no manifest that the pipeline would refuse for its size, if add is %s', async (add) => {
  const deployment = { inputs: memoryStore(), results: memoryStore(), inputPrefix: '' };
  const submitting = (...names) =>
    submit(deployment, { batch: 'b', add, models: Object.fromEntries(names.map((name) => [name, TWO_READINGS])) });
  const refusal = (words) => ({ name: 'UsageError', message: expect.stringContaining(words) });

  await expect(submitting(`${'é'.repeat(100)}.sx`)).rejects.toMatchObject(refusal('at most 400 bytes'));
  await expect(submitting('a.sx', 'b.sx', 'c.sx', 'd.sx')).rejects.toMatchObject(refusal('at most 3 files'));
  expect(await deployment.inputs.head('b/simplex-manifest.json')).toBeUndefined();
});
