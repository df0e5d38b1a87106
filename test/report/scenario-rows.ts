import { planOf } from '../../src/report/decisions/plan.js';
import { row } from '../support/summaries.js';

export const LABEL = { table: 't.lp.scenarios.csv', model: 't.lp', sha256: 'ab' };

function sparse(names, numbers) {
  const index = Int32Array.from(names.keys()).filter((at) => numbers[names[at]] !== undefined);
  return { names, index, value: Float64Array.from(index, (at) => numbers[names[at]]) };
}

/**
 * The rows of a made-up table. `own` has the model's number for each heading. A scenario is its `cells` by heading, its
 * objective, which is null if it is infeasible, and perhaps its `values` and `duals` for the `names` of the model.
 */
export function scenarioRows(own, base, scenarios, { sweep = LABEL, sense = 'maximize', names } = {}) {
  const headings = Object.keys(own);
  const solved = ({ objective, values, duals }) => ({
    status: objective === null ? 'infeasible' : 'optimal',
    objective,
    plan: values && planOf(names, { values, duals }),
  });
  return scenarios.map(({ name, cells, decisions, search, ...rest }, at) => {
    const { plan, ...brief } = solved(rest);
    const scenario = name ?? `s${at}`;
    return {
      ...row(`${sweep.table}/${scenario}`, { ...brief, sense, sweep, search }),
      scenario,
      plan,
      decisions,
      changes: { ...sparse(headings, cells), count: Object.keys(cells).length, ...rest.changes },
      table: at === 0 ? { warnings: [], base: base && { ...solved(base), inputs: sparse(headings, own) } } : undefined,
    };
  });
}
