/** The rows and columns of a basis's tableau, for ranging: read from the whole tableau, or solved for one at a time. */
import type { Model } from '../model/model.js';
import type { Basis } from '../model/result.js';
import { chooseRangingEngine } from '../simplex/engines.js';
import { scaleModel } from '../simplex/kernel/scaling/scale-model.js';
import type { TableauSource } from '../simplex/lp/run.js';
import type { ScaledLp } from '../simplex/lp/scaled-lp.js';
import { Monitor } from '../simplex/progress/monitor.js';
import { factored } from '../simplex/search.js';
import { DenseEngine } from '../simplex/tableau/dense-engine.js';

export function tableauSource(model: Model, basis: Basis): TableauSource<ScaledLp> {
  return chooseRangingEngine(model) === 'tableau' ? tabulated(model, basis) : factored(model, basis);
}

function tabulated(model: Model, basis: Basis): TableauSource<ScaledLp> {
  const { state, space, solver } = new DenseEngine(scaleModel(model), new Monitor({}), basis);
  const { n, m } = state.lp;
  const nonbasic = space.ints(solver.complete(), n);
  const cells = space.floats(solver.cells, solver.cellCount);
  const height = cells.length / n;
  const row = new Float64Array(n);
  return {
    ...state,
    row(position) {
      for (let s = 0; s < n; s++) row[s] = cells[s * height + position];
      return { index: nonbasic, value: row };
    },
    column(q) {
      const top = nonbasic.indexOf(q) * height;
      return { index: state.head, value: cells.subarray(top, top + m) };
    },
  };
}
