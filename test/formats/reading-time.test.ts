import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { runJob } from '../../src/job/job.js';

const LONG = {
  'a.lp': `min\n${' + x'.repeat(140_000)}\nst\n x >= 1\nend\n`,
  'a.mps': `ROWS\n N c\n${'\n'.repeat(270_000)}ENDATA\n`,
  'a.sx': `0 270000\n${'0\n'.repeat(270_001)}`,
};
const reportOf = (key, text, words) =>
  runJob({ key, bytes: Buffer.from(text), flags: { words, source: 'command-line' } }).report;

/** Each look at this clock finds it a minute later. */
beforeEach(() => {
  let seconds = 0;
  vi.spyOn(process, 'uptime').mockImplementation(() => (seconds += 60));
});
afterEach(() => vi.restoreAllMocks());

it.each(Object.keys(LONG))('stops reading %s at the time limit', (key) => {
  expect(reportOf(key, LONG[key], '--time-limit 30')).toMatchObject({
    status: 'limit-reached',
    error: { code: 'time-limit', message: expect.stringContaining('being read') },
    model: null,
  });
});

it("prefers a typed limit to the one in the file's comment", () => {
  expect(reportOf('a.lp', `\\ simplex --time-limit 30\n${LONG['a.lp']}`, '--time-limit 9h').objective).toBe(140_000);
});

it('leaves the solver only the time that reading has not used', () => {
  vi.restoreAllMocks();
  const text = 'max\n x + y\nst\n x + 2 y <= 4\n 3 x + y <= 6\nend';
  expect(reportOf('a.lp', text, '--time-limit 1h').status).toBe('optimal');
  vi.spyOn(performance, 'now').mockReturnValueOnce(performance.now() - 3_600_000);
  expect(reportOf('a.lp', text, '--time-limit 1h').status).toBe('limit-reached');
});
