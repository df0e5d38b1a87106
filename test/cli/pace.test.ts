import { expect, it } from 'vitest';
import { paceOf } from '../../src/cli/remote/pace.js';

const eachSecond = (count) => Array.from({ length: count }, (_, index) => 1000 * (index + 1));

it.each([
  ['a running batch', eachSecond(100), 50, 100_000, { perSecond: 1, secondsLeft: 50 }],
  ['a finished batch, long after', eachSecond(100), 0, 9e9, { perSecond: 1, secondsLeft: 0 }],
  ['a stalled batch', eachSecond(100), 50, 9e9, { perSecond: 0, secondsLeft: null }],
  ['a batch with no report yet', [], 50, 0, { perSecond: 0, secondsLeft: null }],
  ['a resumed batch, by its new reports', [-9e6, -8e6, 1000], 2, 10_000, { perSecond: 0.1, secondsLeft: 20 }],
])('gives the pace of %s', (_, times, pending, now, expected) => {
  expect(paceOf(times, pending, 0, now)).toEqual(expected);
});
