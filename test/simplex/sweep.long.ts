import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { disguise } from '../../bench/disguise.js';
import { denseModel, transportModel } from '../../bench/models.js';
import { Dice } from '../../bench/random.js';
import { Sweep } from '../../src/simplex/sweep.js';
import { FAMILIES, randomModel } from '../support/random-models.js';
import { anyChanges, ENGINES, expectAsFresh, movedNumbers } from './scenarios.js';

/** A failure prints the seed of its model. */
const forSeeds = (numRuns, check) =>
  fc.assert(fc.property(fc.nat(), check), { seed: 2005, numRuns, endOnFailure: true });

describe.each(ENGINES)('a sweep on the %s engine', (engine) => {
  it('equals solving afresh after every kind of change, in any order', () => {
    const seen = new Map();
    forSeeds(150, (seed) => {
      const dice = new Dice(seed);
      const base = randomModel(dice.pick(FAMILIES), seed, seed % 10 === 0 ? 40 : 10);
      const sweep = new Sweep(base, { engine });
      let last = '';
      for (let count = 0; count < 25; count++) {
        const changes = anyChanges(base, dice);
        const solved = sweep.solve(changes);
        expectAsFresh(base, changes, solved);
        const step = `${last} to ${solved.result.status}`;
        if (last) seen.set(step, (seen.get(step) ?? 0) + 1);
        last = solved.result.status;
      }
    });
    // Each of the three verdicts has followed each.
    expect([...seen.values()].filter((count) => count >= 10)).toHaveLength(9);
  });

  it('equals solving afresh over long runs on larger models, also badly scaled, and between other sweeps', () => {
    const models = [
      transportModel(12, 20, 1),
      disguise(transportModel(20, 12, 2), 2, 1e4),
      denseModel('packing', 100, 90, 3),
      denseModel('covering', 30, 300, 4),
      denseModel('mixed', 40, 40, 5),
    ];
    const sweeps = models.map((base) => ({ base, sweep: new Sweep(base, { engine }) }));
    const dice = new Dice(7);
    for (let count = 0; count < 250; count++) {
      const { base, sweep } = dice.pick(sweeps);
      const changes = dice.chance(0.2) ? anyChanges(base, dice) : movedNumbers(base, dice, dice.pick([1, 10, 200]));
      expectAsFresh(base, changes, sweep.solve(changes));
    }
  });
});
