/** The tables that table.ts sends through the pipeline. Each can solve any of its scenarios without the table's code. */
import { strictEqual } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Model, readModel } from '../src/index.js';
import { Dice } from './random.js';

export interface Scenario {
  /** Its lines of the table. */
  linesAs(name: string): string;
  changedModel(): Model;
}

export interface Study {
  readonly modelName: string;
  readonly modelText: string;
  readonly heading: string;
  readonly count: number;
  /** How many scenarios of each summary are solved afresh. */
  readonly checked: number;
  /** The most that ten times the scenarios may multiply the memory by. */
  readonly mostMemory: number;
  readonly mostSecondsAMillion?: number;
  /** Where optimal plans tie, only the objective can be compared. */
  readonly hasOnePlan?: boolean;
  /** The same at each call. */
  scenarios(): Generator<Scenario, never>;
}

/** Each is changed by up to half of its value, which follows `before` in the model's text. */
const WORKSHOP_INPUTS = [
  { heading: 'cost:chairs', before: 'profit: ', value: 45 },
  { heading: 'cost:tables', before: 'chairs + ', value: 80 },
  { heading: 'rhs:timber', before: 'shelves <= ', value: 700 },
  { heading: 'rhs:carpentry', before: 'hired <= ', value: 160 },
  { heading: 'upper:shelves', before: '\n shelves <= ', value: 12 },
];

export function workshop(): Study {
  const modelText = readFileSync(new URL('../samples/workshop.lp', import.meta.url), 'utf8');
  function changedModel(cells: readonly string[]): Model {
    const text = WORKSHOP_INPUTS.reduce((sofar, { before, value }, at) => {
      strictEqual(sofar.split(before + value).length, 2, `The sample has no single "${before}${value}"`);
      return sofar.replace(before + value, before + cells[at]);
    }, modelText);
    return readModel(text, { format: 'lp' });
  }
  return {
    modelName: 'workshop.lp',
    modelText,
    heading: `scenario,${WORKSHOP_INPUTS.map(({ heading }) => heading)}`,
    count: 1_000_000,
    checked: 1000,
    mostMemory: 1.5,
    mostSecondsAMillion: 300,
    hasOnePlan: true,
    *scenarios() {
      for (const dice = new Dice(1); ; ) {
        const cells = WORKSHOP_INPUTS.map(({ value }) => (value * (0.5 + dice.next())).toFixed(3));
        yield { linesAs: (name) => `${name},${cells}\n`, changedModel: () => changedModel(cells) };
      }
    },
  };
}

/** A battery that buys and sells in each hour of a year, as `buy_0`, `sell_0` and so on. A scenario has all its prices. */
export function prices(folder: string): Study {
  return longStudy(join(folder, 'price-years.mps'), { count: 200, checked: 3 }, ({ columnNames }, dice) =>
    columnNames
      .filter((name) => name.startsWith('buy_'))
      .flatMap((buy, hour): Change[] => {
        const price = Math.round(100 * (60 + 25 * Math.sin((hour * Math.PI) / 12) + 30 * dice.next())) / 100;
        return [
          ['cost', buy, -price],
          ['cost', buy.replace('buy', 'sell'), price],
        ];
      }),
  );
}

/** A metabolic network. A scenario stops two of its reactions. */
export function knockouts(folder: string): Study {
  return longStudy(join(folder, 'knockouts.mps'), { count: 200_000, checked: 30 }, ({ columnNames }, dice) =>
    [...new Set([dice.pick(columnNames), dice.pick(columnNames)])].flatMap((reaction): Change[] => [
      ['lower', reaction, 0],
      ['upper', reaction, 0],
    ]),
  );
}

const VECTORS = { cost: 'cost', lower: 'columnLower', upper: 'columnUpper' } as const;
type Change = readonly [kind: keyof typeof VECTORS, variable: string, value: number];

function longStudy(
  path: string,
  sizes: Pick<Study, 'count' | 'checked'>,
  changesOf: (model: Model, dice: Dice) => Change[],
): Study {
  const modelText = readFileSync(path, 'utf8');
  const model = readModel(modelText, { format: 'mps' });
  const columns = new Map(model.columnNames.map((name, j) => [name, j]));
  function changedModel(changes: readonly Change[]): Model {
    const vectors = {
      cost: model.cost.slice(),
      columnLower: model.columnLower.slice(),
      columnUpper: model.columnUpper.slice(),
    };
    for (const [kind, variable, value] of changes) vectors[VECTORS[kind]][columns.get(variable) ?? -1] = value;
    return { ...model, ...vectors };
  }
  return {
    ...sizes,
    modelName: 'study.mps',
    modelText,
    heading: 'scenario,change,value',
    mostMemory: 2,
    *scenarios() {
      for (const dice = new Dice(1); ; ) {
        const changes = changesOf(model, dice);
        yield {
          linesAs: (name) =>
            changes.map(([kind, variable, value]) => `${name},${kind}:${variable},${value}\n`).join(''),
          changedModel: () => changedModel(changes),
        };
      }
    },
  };
}
