import type { Model } from '../model/model.js';
import { AT_ZERO } from '../model/result.js';
import type { SolveOptions } from '../model/solve-options.js';
import { demand } from '../model/valid-model.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { MOST_TABLEAU_CELLS, tableauCells } from './engines.js';

export function validateOptions(model: Model, options: SolveOptions): void {
  if (typeof options !== 'object' || options === null) throw wrongArgument('options', 'an object', options);
  const {
    precision = model.precision,
    timeLimit = 0,
    iterationLimit = 0,
    route = 'primal',
    engine = 'sparse',
    basis,
  } = options;
  demand(Number.isFinite(precision) && precision >= 0, 'precision must be a number of digits, 0 or more');
  demand(timeLimit >= 0 && iterationLimit >= 0, 'timeLimit and iterationLimit must be 0 or more');
  demand(engine === 'tableau' || engine === 'sparse', "engine must be 'tableau' or 'sparse'");
  demand(
    engine === 'sparse' || tableauCells(model) <= MOST_TABLEAU_CELLS,
    `the tableau engine takes at most ${MOST_TABLEAU_CELLS} cells (rows times columns)`,
  );
  demand(route === 'primal' || route === 'dual', "route must be 'primal' or 'dual'");
  demand(
    !basis || (basis.length === model.cost.length + model.rowLower.length && basis.every?.((at) => at <= AT_ZERO)),
    'the basis does not fit this model',
  );
}
