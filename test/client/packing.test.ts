import { expect, it, vi } from 'vitest';
import { assignKeys } from '../../src/client/submit/keys.js';
import { packContents, packSmallModels } from '../../src/client/submit/packing.js';
import { findInputs } from '../../src/files/inputs.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';

const inputsIn = (folder) => assignKeys(findInputs([folder]).models, '', () => '');

it('changes one pack for one more model, however many packs follow', async () => {
  const [file] = inputsIn(workspace({ 'a.sx': TWO_READINGS }).path('.'));
  const named = (name) => ({ ...file, name, key: name, reportPath: name });
  const inputs = Array.from({ length: 12_000 }, (_, index) => named(`m${index}.sx`));
  const packsOf = async (some) => (await packSmallModels(some)).map(({ key, packed }) => key + packed.digest);
  const before = await packsOf(inputs);
  const after = await packsOf(inputs.toSpliced(1, 0, named('m0a.sx')));
  expect(before.length).toBeGreaterThan(1);
  expect(after[0]).not.toBe(before[0]);
  expect(after.slice(1)).toEqual(before.slice(1));
});

it('builds the same bytes each time, and none once a file has changed', async () => {
  const { path, write } = workspace({ 'a.sx': TWO_READINGS, 'b.sx': TWO_READINGS });
  const [{ packed }] = await packSmallModels(inputsIn(path('.')));
  const first = await packContents(packed);
  vi.setSystemTime(Date.now() + 60_000);
  expect(await packContents(packed)).toEqual(first);
  vi.useRealTimers();
  write('b.sx', `${TWO_READINGS}\n`);
  expect(await packContents(packed)).toBeUndefined();
});
