import { Dice } from '../../bench/random.js';
import { writeModel } from '../../src/formats/index.js';
import { atLeast, atMost, modelOf } from './models.js';
import { FAMILIES, randomModel } from './random-models.js';

const NAMES = [
  ...'x x x_2 X obj CONSTANT r_lo r_up r 1 2.5 .a e1 E inflow nan Infinity free end st s.t. bounds bin max min'.split(
    ' ',
  ),
  ...'RHS BND RNG NAME OBJSENSE ROWS ENDATA MAX RANGES FR a-b a+b a:b x[1,2] x(1,2) (a a/b a;b a; a\\b a<b'.split(' '),
  ...['', 'two words', 'two_words', '$a', '*a', 'a*b', "'MARKER'", '"q"', 'größe', '数量', 'a\nb', 'long'.repeat(80)],
];

/** A random model under names that clash with each other and with the formats' own words. */
export function awkwardModel(seed) {
  const dice = new Dice(seed);
  const model = randomModel(FAMILIES[seed % FAMILIES.length], seed);
  const rename = (names) => names.map(() => dice.pick(NAMES));
  return { ...model, name: dice.pick(NAMES), columnNames: rename(model.columnNames), rowNames: rename(model.rowNames) };
}

/** Each is [title, model, its optimum or verdict]. */
export const CORNER_MODELS = [
  ['nothing at all', modelOf({ cost: [] }), 0],
  ['only a constant', modelOf({ cost: [], constant: -4, sense: 'maximize' }), -4],
  [
    'no rows',
    modelOf({
      cost: [1, -1],
      bounds: [
        [-3, -1],
        [-Infinity, -2],
      ],
      constant: 7,
    }),
    6,
  ],
  ['a variable fixed at zero', modelOf({ cost: [-1], bounds: [[0, 0]] }), 0],
  [
    'an upper bound of zero',
    modelOf({
      cost: [-1, 1],
      bounds: [
        [-Infinity, 0],
        [-2, 0],
      ],
    }),
    -2,
  ],
  ['an empty row and an empty column', modelOf({ cost: [1, 0], rows: [atMost([0, 0], 1), atLeast([1, 0], 2)] }), 2],
  ['an empty row that cannot hold', modelOf({ cost: [1], rows: [atLeast([0], 1)] }), 'infeasible'],
  ['a free row', modelOf({ cost: [-1], rows: [[-Infinity, [1], Infinity]] }), 'unbounded'],
  ['a crossed row', modelOf({ cost: [1], rows: [[2, [1], 1]] }), 'infeasible'],
  ['crossed bounds', modelOf({ cost: [1], bounds: [[2, 1]] }), 'infeasible'],
  ['a negative upper bound over zero', modelOf({ cost: [-1], bounds: [[0, -1]] }), 'infeasible'],
  ['a range too wide for its small side', modelOf({ cost: [-1], rows: [[-1e17, [1], 0.1]] }), -0.1],
];

export const textOf = (model, format) => writeModel(model, { format });
