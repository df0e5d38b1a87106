import { HIGHS_STATUS, highs, highsData } from '../../bench/highs.js';

function run(model) {
  return highs.withModel(highsData(model), (instance) => {
    instance.options.set({ output_flag: false, presolve: 'off' });
    instance.run();
    return { status: HIGHS_STATUS[instance.getModelStatus()], objective: instance.getObjectiveValue() };
  });
}

/** HiGHS's verdict. Feasibility is asked first, since it may not tell an infeasible model from an unbounded one. */
export function oracle(model) {
  if (run({ ...model, cost: model.cost.map(() => 0) }).status === 'infeasible') {
    return { status: 'infeasible', objective: null };
  }
  const answer = run(model);
  return answer.status === 'optimal' ? answer : { status: 'unbounded', objective: null };
}
