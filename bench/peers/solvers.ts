import loadGlpk from 'glpk.js/node';
import { solve } from 'simplex-batch';
import { solve as yalpsSolve } from 'yalps';
import type { Model } from '../../src/model/model.js';
import { HIGHS_STATUS, highs, highsData } from '../highs.js';
import { type Peer, timed } from './peer.js';

/** For the two peers that may not finish. */
const PATIENCE_SECONDS = 60;
const glpk = await loadGlpk();

/** The built bundle, as users get it. Its time includes the check of its verdict. */
export const ours: Peer = (model) => [() => timed(() => solve(model))];

/** Loading the model into HiGHS's memory is left out of its time. */
export const highsPeer: Peer = (model) => {
  const data = highsData(model);
  return (['off', 'on'] as const).map(
    (presolve) => () =>
      highs.withModel(data, (instance) => {
        instance.options.set({ output_flag: false, presolve });
        return timed(() => {
          instance.run();
          const status = HIGHS_STATUS[instance.getModelStatus()] ?? 'failed';
          return { status, objective: status === 'optimal' ? instance.getObjectiveValue() : null };
        });
      }),
  );
};

function* entries({ matrix: { start, index, value }, cost }: Model): Generator<[number, number, number]> {
  for (let j = 0; j < cost.length; j++) for (let e = start[j]; e < start[j + 1]; e++) yield [index[e], j, value[e]];
}

export const glpkPeer: Peer = (model) => {
  const range = (lb: number, ub: number): { type: number; lb: number; ub: number } => {
    const withLower = lb === ub ? glpk.GLP_FX : ub < Infinity ? glpk.GLP_DB : glpk.GLP_LO;
    return { type: lb > -Infinity ? withLower : ub < Infinity ? glpk.GLP_UP : glpk.GLP_FR, lb, ub };
  };
  const names = Array.from(model.cost, (_, j) => `x${j}`);
  const subjectTo = Array.from(model.rowLower, (lower, i) => ({
    name: `r${i}`,
    vars: [] as { name: string; coef: number }[],
    bnds: range(lower, model.rowUpper[i]),
  }));
  for (const [i, j, coef] of entries(model)) subjectTo[i].vars.push({ name: names[j], coef });
  const problem = {
    name: 'bench',
    objective: {
      direction: model.sense === 'maximize' ? glpk.GLP_MAX : glpk.GLP_MIN,
      name: 'objective',
      vars: names.map((name, j) => ({ name, coef: model.cost[j] })),
    },
    subjectTo,
    bounds: names.map((name, j) => ({ name, ...range(model.columnLower[j], model.columnUpper[j]) })),
  };
  return [
    () =>
      timed(() => {
        const { result } = glpk.solve(problem, { msglev: glpk.GLP_MSG_OFF, tmlim: PATIENCE_SECONDS });
        if (result.status !== glpk.GLP_OPT) return { status: 'no optimum', objective: null };
        return { status: 'optimal', objective: result.z + model.constant };
      }),
  ];
};

/** YALPS knows only nonnegative variables, so it gets no model with others; further bounds become rows. */
export const yalpsPeer: Peer = (model) => {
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
        const { status, result } = yalpsSolve(problem, { maxPivots: 20_000 });
        return { status, objective: status === 'optimal' ? result + model.constant : null };
      }),
  ];
};
