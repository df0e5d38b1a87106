import { expect, it } from 'vitest';
import { solveInteger } from '../../src/index.js';
import { checkPlan } from '../../src/integer/check-plan.js';
import { enumerated, FAMILIES, randomIntegerModel } from './random-integer-models.js';

export function testAgainstEnumeration(firstSeed, count) {
  it.each(Object.keys(FAMILIES))(
    'gives the verdict of enumeration for random models: %s',
    async (family) => {
      let searched = 0;
      for (let seed = firstSeed; seed < firstSeed + count; seed++) {
        const model = randomIntegerModel(family, seed);
        const [result, expected] = [await solveInteger(model), enumerated(model)];
        expect(result.status, `seed ${seed}`).toBe(expected.status);
        if (!result.verified) searched++;
        if (result.status !== 'optimal') continue;
        expect(Math.abs(result.objective - expected.objective), `seed ${seed}`).toBeLessThanOrEqual(
          1e-9 * Math.abs(expected.objective) + 1e-15,
        );
        expect(checkPlan(model, result, model.precision).holds, `seed ${seed}`).toBe(true);
        expect(result.integer, `seed ${seed}`).toMatchObject({ planVerified: true, bound: result.objective, gap: 0 });
      }
      expect(searched).toBeGreaterThan(count / 5);
    },
    300_000,
  );
}
