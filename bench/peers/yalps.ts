import { solve } from 'yalps';
import { entries, type Peer, timed } from './peer.js';

/** YALPS knows only nonnegative variables, so it gets no model with others; further bounds become rows. */
export const peer: Peer = (model) => {
  if (model.columnLower.some((lower) => lower < 0)) return [];
  const OBJECTIVE = -1;
  const constraints = new Map(Array.from(model.rowLower, (min, i) => [i, { min, max: model.rowUpper[i] }]));
  const columns = Array.from(model.cost, (cost): [number, number][] => [[OBJECTIVE, cost]]);
  for (const [i, j, entry] of entries(model)) columns[j].push([i, entry]);
  columns.forEach((column, j) => {
    const [min, max] = [model.columnLower[j] || -Infinity, model.columnUpper[j]];
    if (min === -Infinity && max === Infinity) return;
    column.push([constraints.size, 1]);
    constraints.set(constraints.size, { min, max });
  });
  const problem = { direction: model.sense, objective: OBJECTIVE, constraints, variables: [...columns.entries()] };
  return [
    () =>
      timed(() => {
        const { status, result } = solve(problem, { maxPivots: 20_000 });
        return { status, objective: status === 'optimal' ? result + model.constant : null };
      }),
  ];
};
