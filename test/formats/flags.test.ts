import { expect, it } from 'vitest';
import { parseFlags } from '../../src/formats/flags.js';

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

it('reads --relax and --engine among the other flags', () => {
  expect(parseFlags(['--RELAX', '--engine', 'Sparse', '-t'])).toEqual({ relax: true, engine: 'sparse', trace: true });
  expect(() => parseFlags(['--engine'])).toThrow('Found nothing after --engine');
  expect(() => parseFlags(['--engine=fast'])).toThrow('expected tableau or sparse');
});
