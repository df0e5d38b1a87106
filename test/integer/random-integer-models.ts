import { Dice } from '../../bench/random.js';
import { buildModel } from '../../src/library/build-model.js';
import { integerColumns, withIntegersFixed } from '../../src/model/integer.js';
import { solve } from '../../src/simplex/solve.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';

const withIntegers = (model, count) => ({ ...model, integer: Uint8Array.from(model.cost, (_, j) => +(j < count)) });

/** Integer variables with small ranges, and perhaps some continuous ones, in rows of any kind. */
function mixed(dice) {
  const [integers, others] = [dice.integer(1, 4), dice.integer(0, 3)];
  const vector = () =>
    Array.from({ length: integers + others }, () => (dice.chance(0.7) ? dice.integer(-12, 12) / 2 : 0));
  const cost = vector().map((value) => value * 2);
  const bounds = cost.map((_, j) =>
    j < integers ? [dice.pick([-1.5, -1, 0, 0]), dice.pick([1, 1, 2, 2.5])] : [0, dice.pick([7.5, Infinity])],
  );
  const rows = Array.from({ length: dice.integer(1, 4) }, () =>
    dice.pick([atMost, atMost, atLeast, equal])(vector(), dice.integer(-4, 12) / 2),
  );
  const [sense, unit] = [dice.pick(['minimize', 'maximize']), dice.pick([1, 1, 2 ** -24, 1e6])];
  const constant = unit * dice.integer(-3, 3);
  return withIntegers(modelOf({ cost: cost.map((value) => value * unit), rows, bounds, sense, constant }), integers);
}

/** Each switch opens a flow through a link x <= M y, at a fixed cost. A switch of 1/M already lets one unit through. */
function links(dice) {
  const k = dice.integer(2, 5);
  const each = (value) => Array.from({ length: k }, (_, j) => value(j));
  const none = each(() => 0);
  const only = (at, value) => each((j) => (j === at ? value : 0));
  const rows = [
    ...each((j) => atMost([...only(j, -(10 ** dice.integer(5, 12))), ...only(j, 1)], 0)),
    ...Array.from({ length: dice.integer(1, 3) }, () =>
      dice.pick([atLeast, atLeast, equal])(
        [...none, ...each(() => dice.integer(0, 4))],
        dice.integer(1, 100) / dice.pick([1, 100]),
      ),
    ),
    ...(dice.chance(0.5) ? [atMost([...each(() => 1), ...none], dice.integer(1, k))] : []),
  ];
  const cost = [...each(() => dice.integer(1, 500)), ...each(() => dice.integer(0, 9))];
  return withIntegers(modelOf({ cost, rows, bounds: each(() => [0, 1]) }), k);
}

/** Each switch chooses which of two rows holds, as in "a before b, or b before a". */
function choices(dice) {
  const [k, n] = [dice.integer(1, 4), dice.integer(2, 4)];
  const M = 10 ** dice.integer(5, 10);
  const vector = () => Array.from({ length: n }, () => dice.integer(-3, 3));
  const only = (at, value) => Array.from({ length: k }, (_, j) => (j === at ? value : 0));
  const rows = only().flatMap((_, j) => [
    atLeast([...only(j, M), ...vector()], dice.integer(1, 20)),
    atLeast([...only(j, -M), ...vector()], dice.integer(1, 20) - M),
  ]);
  const cost = [...only().map(() => dice.integer(-5, 5)), ...vector().map((value) => Math.abs(value) + 1)];
  return withIntegers(modelOf({ cost, rows, bounds: only().map(() => [0, 1]) }), k);
}

/** A knapsack whose best-looking loads are too heavy by less than the tolerance of HiGHS. */
function nearMisses(dice) {
  const k = dice.integer(2, 6);
  const each = (value) => Array.from({ length: k }, value);
  const weights = each(() => dice.integer(1, 4) + dice.pick([0, 1e-7, 3e-8]));
  const rows = [atMost(weights, dice.integer(2, 8))];
  return withIntegers(
    modelOf({ sense: 'maximize', cost: each(() => dice.integer(1, 9)), rows, bounds: each(() => [0, 1]) }),
    k,
  );
}

export const FAMILIES = { mixed, links, choices, nearMisses };

export const randomIntegerModel = (family, seed) => FAMILIES[family](new Dice(seed));

/** The verdict from solving the linear model of every choice of whole numbers. */
export function enumerated(model) {
  let points = [new Float64Array(model.cost.length)];
  for (const j of integerColumns(model)) {
    const [least, greatest] = [Math.ceil(model.columnLower[j]), Math.floor(model.columnUpper[j])];
    points = points.flatMap((point) =>
      Array.from({ length: greatest - least + 1 }, (_, step) => point.with(j, least + step)),
    );
  }
  const results = points.map((point) => solve(withIntegersFixed(model, point), { exact: true }));
  if (results.some(({ status }) => status === 'unbounded')) return { status: 'unbounded', objective: null };
  const optima = results.flatMap(({ objective }) => objective ?? []);
  if (optima.length === 0) return { status: 'infeasible', objective: null };
  return { status: 'optimal', objective: model.sense === 'minimize' ? Math.min(...optima) : Math.max(...optima) };
}

/** Sites that may open to serve towns. `M` limits what an open site ships, and is never reached from 1,000 on. */
export function siteModel(seed, sites, M) {
  const dice = new Dice(seed);
  const names = Array.from({ length: sites }, (_, k) => k);
  const variables = {};
  const constraints = {};
  for (const s of names) {
    variables[`open${s}`] = { cost: dice.integer(200, 600), upper: 1, integer: true };
    for (const t of names) variables[`ship${s}_${t}`] = { cost: dice.integer(1, 30) };
    const shipped = Object.fromEntries(names.map((t) => [`ship${s}_${t}`, 1]));
    constraints[`link${s}`] = { terms: { ...shipped, [`open${s}`]: -M }, upper: 0 };
    constraints[`town${s}`] = {
      terms: Object.fromEntries(names.map((from) => [`ship${from}_${s}`, 1])),
      lower: dice.integer(1, 20),
    };
  }
  return buildModel({ variables, constraints });
}

/** Cornuéjols and Dawande's market split problem, with slacks. Plans are found at once, and the proof takes hours. */
export function endlessModel() {
  const dice = new Dice(1);
  const [m, n] = [6, 50];
  const rows = Array.from({ length: m }, (_, i) => {
    const shares = Array.from({ length: n }, () => dice.integer(0, 99));
    const slacks = Array.from({ length: 2 * m }, (_, k) => (k === i ? 1 : k === m + i ? -1 : 0));
    return equal([...shares, ...slacks], Math.floor(shares.reduce((sum, share) => sum + share) / 2));
  });
  const cost = Array.from({ length: n + 2 * m }, (_, j) => +(j >= n));
  return withIntegers(modelOf({ cost, rows, bounds: new Array(n).fill([0, 1]) }), n);
}
