import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { freeSolverMemory } from '../../src/job/free-solver-memory.js';

it('collects what is no longer used after a large model', async () => {
  const unused = new WeakRef(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }));
  // A WeakRef holds its target until the present task has ended.
  await setImmediate();
  freeSolverMemory({ cost: new Float64Array(100_000), rowLower: new Float64Array(0) });
  expect(unused.deref()).toBeUndefined();
});
