import { expect, it } from 'vitest';
import { letterPattern } from '../../src/formats/letter-pattern.js';

const CHARACTERS = [
  ...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)),
  ...'\u00e9\u4e2d\u0663\u2013',
];

it.each(['\\p{L}', '\\p{Lo}', '\\p{N}', '\\P{N}', '[^\\p{L}\\]]', '\\[|\\p{L}|\\]', '\\p{Pd}'])(
  'matches what %s does, in ASCII and beyond',
  (source) => {
    const [pattern, plain] = [letterPattern(source), new RegExp(source, 'u')];
    expect(CHARACTERS.filter((text) => pattern.test(text))).toEqual(CHARACTERS.filter((text) => plain.test(text)));
  },
);
