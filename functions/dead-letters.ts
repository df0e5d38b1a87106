import { createDeadLetterHandler } from '../src/pipeline/dead-letter-handler.js';
import type { QueueHandler } from '../src/pipeline/queue-handler.js';

export const handler: QueueHandler = createDeadLetterHandler();
