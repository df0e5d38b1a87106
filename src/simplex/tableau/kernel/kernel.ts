/** The entry of the tableau's kernel: what ../dense-engine.ts uses. */
export { newFloats } from '../../../runtime/kernel-language.js';
export { sumObjective, Unscaler } from '../../lp/unscaler.js';
export { DenseLp } from './dense-lp.js';
export { DenseSolver } from './dense-solver.js';
export { Iterations } from './iterations.js';
export { PhaseState } from './phase-state.js';
export { Sifting } from './sifting.js';
export { Solution } from './solution.js';
