/** The studies that the comparison with native HiGHS runs on. */

import { existsSync } from 'node:fs';
import type { Change } from '../../src/model/change.js';
import type { Model } from '../../src/model/model.js';
import { type FileMember, fileSet } from '../model-sets.js';
import { scenariosIn } from '../model-tables.js';
import { Dice } from '../random.js';

const STUDY_SUFFIX = '.scenarios.csv.gz';
const LARGEST_MOVE = 0.2;
/** Sweeps were tuned on these and on every table. The other large models with moved costs stand for unseen studies. */
const TUNED_WITH_MOVED_COSTS = /^(aa01|cre-b|pds-20|rail516)\./;

export interface Study {
  readonly model: Model;
  readonly scenarios: readonly (readonly Change[])[];
  /** Whether each solver starts from the optimum of the unchanged model, which it finds outside its time. */
  readonly startsSolved: boolean;
}

export interface StudyMember extends FileMember {
  readonly study: () => Study | Promise<Study>;
}

/** Each model of the folder that has a compressed table of scenarios beside it. */
export function tableStudies(folder: string): StudyMember[] {
  return fileSet(folder)
    .filter(({ path }) => existsSync(path + STUDY_SUFFIX))
    .map((file) => ({
      ...file,
      group: 'tuned on',
      async study() {
        const model = file.make();
        return {
          model,
          scenarios: await scenariosIn(file.path + STUDY_SUFFIX, model, file.format),
          startsSolved: false,
        };
      },
    }));
}

/** In each scenario every cost moves up or down by up to 20%, and is then written to six digits, as prices are. */
export function movedCosts(folder: string, draws: number): StudyMember[] {
  return fileSet(folder).map((file) => ({
    ...file,
    group: TUNED_WITH_MOVED_COSTS.test(file.name) ? 'tuned on' : 'kept aside',
    study() {
      const model = file.make();
      const dice = new Dice(1);
      const priced = [...model.cost.keys()].filter((j) => model.cost[j] !== 0);
      const moved = (index: number): Change => ({
        target: { kind: 'cost', index },
        value: Number((model.cost[index] * (1 + LARGEST_MOVE * (2 * dice.next() - 1))).toPrecision(6)),
      });
      return { model, scenarios: Array.from({ length: draws }, () => priced.map(moved)), startsSolved: true };
    },
  }));
}

export function oneAtATime(folder: string): StudyMember[] {
  return fileSet(folder).map((file) => ({
    ...file,
    study: () => ({ model: file.make(), scenarios: [[]], startsSolved: false }),
  }));
}
