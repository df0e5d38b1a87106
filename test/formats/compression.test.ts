import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { unpacked, unpacksToMore } from '../../src/formats/compression/unpack.js';
import { runJob } from '../../src/job/job.js';

/** The two halves of a model, as the bzip2 program compressed them with -9 and with -1. */
const HEAD = Buffer.from(
  'QlpoOTFBWSZTWeOEo5YAAAPfgAAQQAAIAAACDAA6MoZQIAAiho0aB4oU0yMTExI6WDu0qYOUYQQR4r/F3JFOFCQ44SjlgA==',
  'base64',
);
const TAIL = Buffer.from(
  'QlpoMTFBWSZTWaYIuBQAAATdgAIQQAAEFgIALAFAQCAAMQAACmEYTeqLbrvkEOJTYxgfF3JFOFCQpgi4FA==',
  'base64',
);
const BOTH = Buffer.concat([HEAD, TAIL]);

const fixture = (name) => readFileSync(`test/fixtures/bzip2/${name}.bz2`);
const reportOf = (key, bytes) => runJob({ key, bytes }).report;

describe('bzip2', () => {
  it.each(['a.lp.bz2', 'A.LP.BZ2', 'a.lp'])('is read in all its streams from %s', (key) => {
    const bytes = Buffer.concat([HEAD, fixture('empty'), TAIL, Buffer.alloc(9)]);
    expect(reportOf(key, bytes)).toMatchObject({ status: 'optimal', objective: 12, warnings: [] });
  });

  it.each([
    ['one-byte', Buffer.from('a')],
    ['periodic', Buffer.from('ab'.repeat(500))],
    ['runs', Buffer.from(Array.from({ length: 300 }, (_, k) => 'xy'[k % 2].repeat(k)).join(''))],
    ['three-blocks', Buffer.from(Array.from({ length: 250_000 }, (_, k) => (k % 256) ^ (k >> 12)))],
  ])('unpacks %s.bz2', (name, data) => expect(unpacked(fixture(name)).equals(data)).toBe(true));

  it('is refused wherever it is cut short inside a stream', () => {
    for (let end = 4; end < BOTH.length; end++) {
      if (end === HEAD.length) continue;
      expect(reportOf('a.lp.bz2', BOTH.subarray(0, end)).error?.code, `${end} bytes`).toBe('damaged-bzip2');
    }
  });

  it('never gives other text when a bit is flipped', () => {
    const whole = unpacked(BOTH).toString();
    for (let bit = 56; bit < 8 * BOTH.length; bit++) {
      const bytes = Buffer.from(BOTH);
      bytes[bit >> 3] ^= 1 << (bit & 7);
      let outcome = '';
      try {
        outcome = unpacked(bytes).toString();
      } catch (error) {
        outcome = error.code;
      }
      expect([whole, 'damaged-bzip2'], `bit ${bit}`).toContain(outcome);
    }
  });
});

it.each([
  ['gzip', gzipSync(Buffer.alloc(2 ** 19)), gzipSync('a')],
  ['bzip2', fixture('half-mib-of-lines'), fixture('one-byte')],
])('limits the unpacked size of all the streams of a %s file together', (_, half, oneByte) => {
  expect(unpacked(Buffer.concat([half, half]), 2 ** 20)).toHaveLength(2 ** 20);
  const more = Buffer.concat([half, half, oneByte]);
  expect(() => unpacked(more, 2 ** 20)).toThrow('limit of 1 MiB');
  expect([more, half, half.subarray(0, 20)].map((bytes) => unpacksToMore(bytes, 2 ** 20))).toEqual([
    true,
    false,
    false,
  ]);
});

it.each([
  ['a.mps.xz', '\xfd7zXZ\0'],
  ['a.lp.zst', '\x28\xb5\x2f\xfd'],
  ['a.sx.7z', '7z\xbc\xaf'],
  ['a.mps.Z', '\x1f\x9d'],
  ['a.mps.lz4', '\x04"M\x18'],
  ['a.lp.br', '\x1b\x01\x02\x03\x04'],
  ['a.lp.bz2.gz', gzipSync(BOTH).toString('latin1')],
])('says to unpack %s', (key, start) => {
  const { error } = reportOf(key, Buffer.from(start, 'latin1'));
  expect(error).toMatchObject({ code: 'not-text', message: expect.stringMatching(/unpack it/i) });
});
