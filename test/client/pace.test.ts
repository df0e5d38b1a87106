import { expect, it } from 'vitest';
import { paceOf } from '../../src/client/pace.js';

const eachSecond = (count) => Array.from({ length: count }, (_, index) => 1000 * (index + 1));

it.each([
  ['a running batch', eachSecond(100), 50, 100_000, { perSecond: 1, secondsLeft: 50 }],
  ['a finished batch, long after', eachSecond(100), 0, 9e9, { perSecond: 1, secondsLeft: 0 }],
  [
    'a batch that has just stalled',
    eachSecond(100),
    2,
    125_000,
    { perSecond: 0.8, secondsLeft: null, stalledSeconds: 25 },
  ],
  ['a batch that stalled long ago', eachSecond(100), 50, 9e5, { perSecond: 0, secondsLeft: null, stalledSeconds: 800 }],
  ['a batch of slow models', [60_000, 120_000], 3, 200_000, { perSecond: 0.01, secondsLeft: 300 }],
  ['a batch with no report yet', [], 50, 0, { perSecond: 0, secondsLeft: null }],
  ['a batch that never began', [], 50, 90_000, { perSecond: 0, secondsLeft: null, stalledSeconds: 90 }],
  ['a resumed batch, by its new reports', [-9e6, -8e6, 1000], 2, 10_000, { perSecond: 0.1, secondsLeft: 20 }],
])('gives the pace of %s', (_, times, pending, now, expected) => {
  expect(paceOf(times, Array(pending).fill(0), 0, now)).toEqual({ stalledSeconds: null, ...expected });
});

it('does not take an old folder for stalled when a model has just been added to it', () => {
  expect(paceOf(eachSecond(100), [9e9], 0, 9e9 + 1000).stalledSeconds).toBeNull();
});
