import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sourceOfBytes } from '../../src/pack/source.js';
import { findSubject, openSubject } from '../../src/pipeline/batch/subject.js';
import { manifestPieces, UnreadableManifest } from '../../src/results/manifest-pieces.js';
import { checkManifest, readManifest } from '../../src/results/manifest-reader.js';
import { manifest } from '../support/memory-batches.js';
import { memoryStore } from '../support/memory-store.js';

/** The text is cut after this many bytes. */
const FIRST_CUT = 2 ** 16;

async function joined(bytes: Buffer) {
  const inputs = [];
  for await (const piece of manifestPieces(sourceOfBytes(bytes))) {
    if ('inputs' in piece) inputs.push(...piece.inputs);
    else return inputs.length > 0 ? { ...piece.outline, inputs } : piece.outline;
  }
}

const words = fc.string({ unit: fc.constantFrom(...'[]{},:"\\ a模\ufeff😀', 'inputs') });
const values = fc.oneof(words, fc.array(words), fc.record({ inputs: fc.array(words) }), fc.jsonValue({ maxDepth: 2 }));
const texts = fc
  .tuple(fc.dictionary(words, values, { maxKeys: 2 }), fc.array(values), values, fc.constantFrom(0, 1))
  .map(([before, inputs, after, indent]) => JSON.stringify({ ...before, inputs, after }, undefined, indent));

/** Spaces come first, so that the cut falls anywhere in the text, also within a character. */
function cutAt(text: string, place: number): Buffer {
  return Buffer.from(' '.repeat(FIRST_CUT - (place % Buffer.byteLength(text))) + text);
}

it('reads what JSON.parse reads, wherever the text is cut', async () => {
  const property = fc.asyncProperty(texts, fc.nat(), async (text, place) => {
    expect(await joined(cutAt(text, place))).toEqual(JSON.parse(text));
  });
  await fc.assert(property, { numRuns: 300, seed: 1 });
});

it('refuses just what JSON.parse refuses, after any change of one character', async () => {
  const text = '{"a":[1],"\\u0069nputs":[{"key":"x,"},2,[3]],"z":["]"]}';
  for (let at = 0; at < text.length; at++) {
    for (const put of ['', ...'[]{},"']) {
      const bytes = cutAt(text.slice(0, at) + put + text.slice(at + 1), at + 1);
      const whole = await Promise.resolve(bytes.toString())
        .then(JSON.parse)
        .catch(() => expect.any(UnreadableManifest));
      expect(await joined(bytes).catch((error) => error)).toEqual(whole);
    }
  }
});

const keys = (count: number) => Array.from({ length: count }, (_, at) => `b/${'x'.repeat(200)}/${at}.sx`);

it.each(['"schemaVersion"', '/0.sx"', '/900.sx"', '"values"'])('places a fault after %s', async (before) => {
  const text = manifest(keys(1000), { values: ['*'] }).replace(before, `${before} 1`);
  const { error } = await checkManifest(sourceOfBytes(Buffer.from(text)));
  expect(error).toMatch(new RegExp(`not JSON.* near byte ${text.indexOf(' 1') + 1}: `));
});

it.each(['inputs', '\\u0069nputs', 'input\\u0073'])('refuses a second list of inputs, written as %s', async (name) => {
  const text = `{"schemaVersion":1,"inputs":[{"key":"a.lp"}],"${name}":[{"key":"b.lp"}]}`;
  expect(await checkManifest(sourceOfBytes(Buffer.from(text)))).toEqual({ error: expect.stringContaining('twice') });
});

it('finds a key that is repeated far from its first place', async () => {
  const text = manifest([...keys(1000), keys(8)[7]]);
  const { error } = await checkManifest(sourceOfBytes(Buffer.from(text)));
  expect(error).toMatch(/wrong at inputs\[1000\].key: .* is also the key of inputs\[7\]/);
});

it('gives the inputs of a manifest that only the pipeline refuses, and none of one that is no manifest', async () => {
  const read = (text) => readManifest(sourceOfBytes(Buffer.from(text)));
  expect(await read(`\ufeff${manifest(['a.lp'])}\n`)).toEqual({ manifest: JSON.parse(manifest(['a.lp'])) });
  const twice = manifest(['a.lp', 'a.lp']);
  expect(await read(twice)).toEqual({ manifest: JSON.parse(twice), error: expect.stringContaining('also the key') });
  for (const text of ['', '{"schemaVersion":1}', manifest([{ name: 'a' }]), `${manifest([])}{}`]) {
    expect(await read(text)).toEqual({ error: expect.stringContaining('The manifest is') });
  }
});

it('stores the pages of a large manifest while it reads, by the settings that follow the inputs', async () => {
  const [inputs, checkpoints] = [memoryStore(), memoryStore()];
  inputs.put('m', manifest(keys(60_000), { values: ['*'] }));
  const head = await inputs.head('m');
  const { getRange } = inputs;
  let storedAtLastRead = 0;
  inputs.getRange = (key, start, end) => {
    expect(end - start).toBeLessThan(head.size / 3);
    storedAtLastRead = checkpoints.objects.size;
    return getRange(key, start, end);
  };
  const stores = { inputs, checkpoints, results: memoryStore() };
  expect(await openSubject(stores, await findSubject(stores, 'm'), 'me', undefined)).toMatchObject({ pages: 600 });
  expect(storedAtLastRead).toBeGreaterThan(500);
});
