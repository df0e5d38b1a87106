export type { SimplexBatchProps } from './props.js';
export { SimplexBatch } from './simplex-batch.js';
