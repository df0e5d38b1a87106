// The counts behind the table for packs in docs/cost.md, priced on that page's assumptions.
import { afterEach, expect, it, vi } from 'vitest';
import { BATCH_FUNCTION } from '../../src/contract/batch-limits.js';
import { SOLVER_LANE } from '../../src/contract/settings.js';
import { manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { packOf, watchMembers } from '../support/memory-packs.js';

/** About as many as `submit --pack` puts into one pack. */
const MEMBERS = 4000;
const SOLVE_MS = 40;
/** Five functions need this long for a million models, and at worst every pack is open all that time. */
const MINUTES_OPEN = 135;
/** S3 charges for a listing as for a write, and nothing for a deletion. */
const KINDS = { head: 'read', get: 'read', getUpTo: 'read', getRange: 'read', list: 'write', replace: 'write' };
const WAIT_SECONDS = { read: 0.02, write: 0.04 };
const BATCHES_AT_ONCE = 8;
/** A job costs four requests to SQS, an invocation, an event of EventBridge and 1 KB of logs. */
const DOLLARS_A_MILLION = { read: 0.4, write: 5, job: 4 * 0.4 + 0.2 + 1 + 0.5, gbSecond: 13.33 };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Gives a function that runs `work` and returns the requests that it made. */
function requestCounter(stores) {
  let counts: Record<string, number>;
  for (const store of stores) {
    for (const [method, kind] of Object.entries(KINDS)) {
      const original = store[method];
      store[method] = (...args) => {
        counts[kind]++;
        return original(...args);
      };
    }
  }
  return async (work) => {
    counts = { read: 0, write: 0 };
    await work();
    return counts;
  };
}

it('solves a million small models in packs for under $1.50', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT });
  watchMembers(() => vi.setSystemTime(Date.now() + SOLVE_MS));
  const p = memoryBatches();
  const requestsOf = requestCounter([p.inputs, p.results, p.checkpoints]);
  const key = 'b/simplex-pack-0a.tgz';
  let jobs = 2;

  const begun = await requestsOf(async () => {
    await p.drop(key, await packOf(MEMBERS), { 'simplex-upload-id': 'u' });
    jobs += p.parts.length;
    await p.solver(p.parts.splice(0));
    await p.tick();
  });
  const idle = await requestsOf(p.tick);
  const ended = await requestsOf(async () => {
    await p.drop('b/simplex-manifest.json', manifest([{ key, name: '', uploadId: 'u' }]));
    jobs += await p.work();
    await p.tick();
  });
  expect(p.events()).toMatchObject(Array(2).fill({ status: 'complete', total: MEMBERS }));
  const [read, write] = [begun.read + ended.read, begun.write + ended.write];
  // The one listing is that of the open batches, which the schedule makes in any case.
  expect(idle).toEqual({ read: 7, write: 1 });
  expect(jobs).toBe(42);
  expect(write).toBeLessThanOrEqual(92);
  expect(read).toBeLessThanOrEqual(375);

  // Each request of the work itself is charged as if a whole function waited for it alone.
  const idleReads = idle.read * MINUTES_OPEN;
  const seconds = (MEMBERS * SOLVE_MS) / 1000 + read * WAIT_SECONDS.read + write * WAIT_SECONDS.write;
  const idleSeconds = (idleReads * WAIT_SECONDS.read) / BATCHES_AT_ONCE;
  const gbSecond = (seconds * SOLVER_LANE.memoryMb + idleSeconds * BATCH_FUNCTION.memoryMb) / 1024;
  const used = { read: read + idleReads, write, job: jobs, gbSecond };
  const dollars = Object.entries(used).reduce((sum, [kind, amount]) => sum + amount * DOLLARS_A_MILLION[kind], 0);
  expect(dollars / MEMBERS).toBeLessThan(1.5);
});
