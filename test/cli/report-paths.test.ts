import { relative, resolve } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { placeReports } from '../../src/files/report-paths.js';

it('keeps a usable name, whatever comes before it', () => {
  const paths = placeReports(['x/../a.sx', 'a.sx', 'ü/b c.sx'].map((name) => ({ name })));
  expect(paths.map(({ reportPath }) => reportPath)).toEqual([
    expect.stringMatching(/^_x_.._a.sx~/),
    'a.sx',
    'ü/b c.sx',
  ]);
});

it('gives any names places inside the folder that do not collide', () => {
  const part = fc.constantFrom(
    '',
    '.',
    '..',
    'a',
    'a.json',
    'summary.csv',
    '..\\a',
    '\0',
    '\ud800',
    '\ud801',
    'é'.repeat(130),
  );
  const names = fc.array(fc.array(part, { minLength: 1, maxLength: 3 }).map((parts) => ({ name: parts.join('/') })));
  const property = fc.property(names, (items) => {
    const reports = placeReports(items).flatMap(({ reportPath }) => [`${reportPath}.txt`, `${reportPath}.json`]);
    const files = ['summary.csv', ...reports].map((file) => String(Buffer.from(file)));
    expect(new Set(files).size).toBe(2 * items.length + 1);
    for (const file of files) {
      expect(relative('/out', resolve('/out', file.replaceAll('\\', '/')))).toBe(file);
      expect(file).not.toMatch(/^\.\.\/|\0/);
      expect(files.filter((other) => other.startsWith(`${file}/`))).toEqual([]);
      for (const part of file.split('/')) expect(Buffer.byteLength(part)).toBeLessThanOrEqual(255);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
