import type { QueueHandler } from '../src/pipeline/queue-handler.js';
import { createSolverHandler } from '../src/pipeline/solver-handler.js';

export const handler: QueueHandler = createSolverHandler();
