import { expect, it } from 'vitest';
import { isFlag, parseFlags } from '../../src/formats/flags.js';

it('reads each flag in either case', () => {
  const options = { inequalities: true, matrixDigits: 2, trace: true, route: 'dual', precision: 6 };
  expect(parseFlags(['-i', '-m', '-t', '-d', '-p6'])).toEqual(options);
  expect(parseFlags(['-I', '-M', '-T', '-D', '-P006'])).toEqual(options);
});

it('lets the later of two flags hold, and sets nothing else', () => {
  expect(parseFlags(['-d', '-n', '-m', '-m0'])).toStrictEqual({ route: 'primal', matrixDigits: 0 });
});

it.each(['-x', 'i', '-it', '-p', '-p-3', '-p301', '-m100', '-m2.5'])('refuses %s by name', (word) => {
  expect(() => parseFlags([word])).toThrow(`"${word}"`);
});

it('tells flags from other words', () => {
  expect(['-i', '-M3', '-p', '--out', '-o', 'a.sx'].filter(isFlag)).toEqual(['-i', '-M3', '-p']);
});
