import { expect, it, vi } from 'vitest';
import { Dice } from '../../bench/random.js';
import { SortedSpool } from '../../src/cli/sorted-spool.js';

const disk = vi.hoisted(() => ({ room: Infinity }));
// As on a real disk, a write takes what still fits, and only the next one fails.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  function writeSync(file, bytes, offset, length, position) {
    if (disk.room === 0) throw new Error('ENOSPC: no space left on device');
    const written = fs.writeSync(file, bytes, offset, Math.min(length, disk.room), position);
    disk.room -= written;
    return written;
  }
  return { ...fs, writeSync };
});

it.each([500, 100_000, Infinity])('gives entries back in order, each time, from runs of %d characters', (size) => {
  const entry = (number) => ({ number, text: '模\t\n😀\ud800'.repeat(number === 7 ? 20_000 : number % 9) });
  const spool = new SortedSpool(size);
  for (const number of new Dice(1).permutation(2000))
    spool.add(`\t\0${String(number).padStart(4, '0')}`, entry(number));
  const expected = Array.from({ length: 2000 }, (_, number) => entry(number));
  expect([...spool.entries()]).toEqual(expected);
  expect([...spool.entries()]).toEqual(expected);
});

it('keeps in memory what the temporary folder cannot take, and says so once', () => {
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  function expectAllBack() {
    const spool = new SortedSpool(100);
    for (const number of new Dice(1).permutation(300)) spool.add(String(number).padStart(3, '0'), number);
    expect([...spool.entries()]).toEqual(Array.from({ length: 300 }, (_, number) => number));
  }
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, 'no-such-folder');
  expectAllBack();
  vi.unstubAllEnvs();
  disk.room = 500;
  expectAllBack();
  expect(disk.room).toBe(0);
  expect(stderr.mock.calls).toEqual([[expect.stringMatching(/^warning: .*no-such-folder.*memory/)]]);
});
