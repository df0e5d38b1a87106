import { expect, it } from 'vitest';
import { decodeEventKey, reportKeys } from '../../src/results/keys.js';

it('decodes an event key once, plus signs first', () => {
  expect(decodeEventKey('a+b%2Bc%2520%C3%A9.sx')).toBe('a b+c%20é.sx');
});

it('keeps the longest key that has room for .json', () => {
  const key = `${'a'.repeat(1016)}.sx`;
  expect(reportKeys(key)).toEqual({ text: `${key}.txt`, json: `${key}.json` });
});

it.each(['a'.repeat(1016), 'é'.repeat(510), `x${'😀'.repeat(254)}`])('shortens longer keys apart (%#)', (stem) => {
  const [first, second] = ['1', '2'].map((end) => reportKeys(`${stem}${end}.sx`).json);
  expect(first).not.toBe(second);
  expect(Buffer.byteLength(first)).toBeLessThanOrEqual(1024);
  expect(Buffer.from(first).toString()).toBe(first);
  expect(stem.startsWith(first.replace(/~[0-9a-f]{32}\.json$/, ''))).toBe(true);
});
