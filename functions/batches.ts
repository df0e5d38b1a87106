import { type BatchHandler, createBatchHandler } from '../src/pipeline/batch/handler.js';

export const handler: BatchHandler = createBatchHandler();
