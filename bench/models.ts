/** Seeded models of known shape, for the benchmarks. */
import type { Model } from '../src/model/model.js';
import { Dice } from './random.js';

const numbered = (prefix: string, length: number): string[] => Array.from({ length }, (_, k) => `${prefix}${k + 1}`);

/** Ships goods between random points of a square at the cost of their distance. Supply exceeds demand. */
export function transportModel(sources: number, sinks: number, seed: number): Model {
  const dice = new Dice(seed);
  const places = Array.from({ length: sources + sinks }, () => [dice.next(), dice.next()]);
  const n = sources * sinks;
  const sourceOf = (j: number): number => Math.floor(j / sinks);
  const sinkOf = (j: number): number => sources + (j % sinks);
  const demand = (): number => dice.integer(10, 90);
  const supply = (): number => Math.ceil((dice.integer(30, 90) * sinks) / sources);
  return {
    name: `transport ${sources} x ${sinks}`,
    sense: 'minimize',
    constant: 0,
    precision: 7,
    cost: Float64Array.from({ length: n }, (_, j) => {
      const [from, to] = [places[sourceOf(j)], places[sinkOf(j)]];
      return 1 + Math.round(1000 * Math.hypot(from[0] - to[0], from[1] - to[1]));
    }),
    matrix: {
      start: Int32Array.from({ length: n + 1 }, (_, j) => 2 * j),
      index: Int32Array.from({ length: 2 * n }, (_, e) => (e % 2 === 0 ? sourceOf : sinkOf)(e >> 1)),
      value: new Float64Array(2 * n).fill(1),
    },
    columnLower: new Float64Array(n),
    columnUpper: new Float64Array(n).fill(Infinity),
    rowLower: Float64Array.from(places, (_, i) => (i < sources ? -Infinity : demand())),
    rowUpper: Float64Array.from(places, (_, i) => (i < sources ? supply() : Infinity)),
    columnNames: numbered('x', n),
    rowNames: numbered('r', sources + sinks),
  };
}
