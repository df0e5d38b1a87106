import { createSolverHandler, type SolverHandler } from '../src/pipeline/solver-handler.js';

export const handler: SolverHandler = createSolverHandler();
