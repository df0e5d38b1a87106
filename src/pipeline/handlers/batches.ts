// The batch function follows each open batch until it can write the summary.
//
// It runs on a schedule, every minute. Waiting by sending itself messages would make a chain of invocations, which
// Lambda's loop detection would stop. With no open batch an invocation costs one listing, and a batch that has not
// advanced adds five or six reads.
import { randomUUID } from 'node:crypto';
import type { Context } from 'aws-lambda';
import pMap from 'p-map';
import { BATCH_FUNCTION } from '../../contract/batch-limits.js';
import { advance, type StepMode, type StepResult } from '../batch/advance.js';
import type { BatchDependencies } from '../batch/dependencies.js';
import { listOpenBatches, type OpenBatch } from '../batch/register.js';
import { functionDependencies } from './dependencies.js';

export type BatchHandler = (event: unknown, context: Context) => Promise<void>;

const BATCHES_AT_ONCE = 8;
const WORK_FRACTION = BATCH_FUNCTION.workSeconds / BATCH_FUNCTION.timeoutSeconds;

export function createBatchHandler(dependencies: BatchDependencies = functionDependencies()): BatchHandler {
  const { logger, checkpoints } = dependencies;

  return async (_event, context) => {
    logger.addContext(context);
    const totalMs = context.getRemainingTimeInMillis();
    const invocation = { id: randomUUID(), endsAt: Date.now() + totalMs };
    const hasTime = (): boolean => context.getRemainingTimeInMillis() > totalMs * (1 - WORK_FRACTION);
    const faults: unknown[] = [];

    async function step(batch: OpenBatch, mode: StepMode): Promise<StepResult> {
      if (!hasTime()) return 'waiting';
      try {
        return await advance(dependencies, batch, invocation, mode);
      } catch (error) {
        logger.error('A batch did not advance; the next run tries again', { batchId: batch.id, error });
        faults.push(error);
        return 'waiting';
      }
    }

    // The batches take one step each per round, in an order that is new in every invocation, so that none starves the
    // others.
    let active = shuffled(await listOpenBatches(checkpoints));
    while (active.length > 0) {
      const mode = active.length > 1 ? 'concurrent' : 'alone';
      const steps = await pMap(active, (batch) => step(batch, mode), { concurrency: BATCHES_AT_ONCE });
      for (const [index, batch] of active.entries()) {
        if (steps[index] === 'must-run-alone') steps[index] = await step(batch, 'alone');
      }
      active = active.filter((_, index) => steps[index] === 'advanced');
    }
    // Throwing makes Lambda count an error, which is what the BatchesStalled alarm watches.
    if (faults.length > 0) throw faults[0];
  };
}

function shuffled<T>(items: readonly T[]): T[] {
  return items
    .map((item) => ({ item, place: Math.random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
