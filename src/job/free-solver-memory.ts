import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Model } from '../model/model.js';

/** A model with fewer variables and rows leaves at most some tens of megabytes. */
const LARGE = 100_000;

/**
 * Frees the memory in which a large model was solved. Left to itself, V8 keeps that memory while the report is made,
 * and often through the next solve: `bench resume` then peaks at 620 MB, against 355.
 */
export function freeSolverMemory({ cost, rowLower }: Model): void {
  if (cost.length + rowLower.length < LARGE) return;
  // Only a context that is made under this flag has the function.
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}
