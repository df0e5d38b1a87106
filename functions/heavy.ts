import { createHeavyHandler } from '../src/pipeline/heavy-handler.js';
import type { QueueHandler } from '../src/pipeline/queue-handler.js';

export const handler: QueueHandler = createHeavyHandler();
