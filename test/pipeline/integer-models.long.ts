// These searches run in real time, because HiGHS has a thread and a clock of its own.
import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { writeModel } from '../../src/index.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { endlessModel, siteModel } from '../integer/random-integer-models.js';
import { memoryBatches } from '../support/memory-batches.js';
import { storedReports, summaryRows } from '../support/memory-packs.js';
import { tgz } from '../support/packs.js';
import { decisionsIn } from '../support/summaries.js';

const DEPOTS = readFileSync('samples/depots.lp', 'utf8');
const ENDLESS = writeModel(endlessModel(), { format: 'lp' });
const BEST_PLAN = { status: 'limit-reached', objective: expect.any(Number), integer: { planVerified: true } };
/** The solver function gives a model a 24th of its time, and the heavy one keeps a second back. */
const [SHORT_TURN, SHORT_HOP] = [{ seconds: 6 }, { seconds: 5 }];

// A run of the batch function stops the clock.
afterEach(() => vi.useRealTimers());

/** The heavy function's time runs down as it works. */
function heavyOnce(p, { seconds, ...more }) {
  const end = Date.now() + 1000 * seconds;
  return p.heavy(p.queued.shift(), { seconds: () => (end - Date.now()) / 1000, ...more });
}

it('solves a quick one in the solver function, as a file, a member and a table', async () => {
  const p = memoryBatches();
  await p.drop('d.lp', DEPOTS);
  await p.drop('p.tgz', await tgz({ 'd.lp': DEPOTS }));
  await p.drop('d.lp.scenarios.csv', 'scenario,times:cost:*\nsame,\ndouble,2\n');
  await p.work();
  expect(p.report('d.lp')).toMatchObject({ status: 'optimal', objective: 1255, integer: { planVerified: true } });
  expect(summaryRows(p, 'p.tgz')).toMatchObject([{ objective: '1255' }]);
  expect(summaryRows(p, 'd.lp.scenarios.csv')).toMatchObject([{ objective: '1255' }, { objective: '2510' }]);
  expect(p.metrics.movedToHeavy).toBeUndefined();
});

describe('a long search', () => {
  it('moves to the heavy lane without a checkpoint, and ends there in one invocation with its best plan', async () => {
    const p = memoryBatches();
    await p.solver(p.upload('e.lp', ENDLESS), SHORT_TURN);
    expect([p.report('e.lp'), p.queued.length, p.checkpoints.objects.size]).toEqual([undefined, 1, 0]);
    await heavyOnce(p, SHORT_HOP);
    expect(p.report('e.lp')).toMatchObject(BEST_PLAN);
    expect(p.queued).toEqual([]);
  });

  it('of a scenario begins in an invocation of its own, and its plan is among the decisions', async () => {
    const [p, key] = [memoryBatches(), 'e.lp.scenarios.csv'];
    p.upload('e.lp', ENDLESS);
    await p.drop(key, 'scenario,times:cost:*\nfirst,1\nsecond,2\n');
    // Both rows are given to the heavy function, as they are if the model is large.
    p.queued.push(JSON.stringify({ ...JSON.parse(p.parts.pop()), reason: 'large' }));
    await heavyOnce(p, SHORT_HOP);
    expect(p.queued.map((body) => JSON.parse(body))).toMatchObject([{ first: 2, count: 1 }]);
    await heavyOnce(p, SHORT_HOP);
    await p.tick();
    expect(summaryRows(p, key).map(({ status }) => status)).toEqual(['limit-reached', 'limit-reached']);
    const path = `${key}/decisions/001.parquet`;
    const lines = await decisionsIn(path, p.results.objects.get(path).bytes);
    expect(new Set(lines.map(({ scenario }) => scenario))).toEqual(new Set(['first', 'second']));
  });

  it.each(['b/e.lp', 'b/p.tgz'])('is stopped by `cancel`, and leaves no report: %s', async (key) => {
    const p = memoryBatches();
    await p.solver(p.upload(key, key === 'b/e.lp' ? ENDLESS : await tgz({ 'e.lp': ENDLESS })), SHORT_TURN);
    await p.solver(p.parts.splice(0), SHORT_TURN);
    const logged = vi.spyOn(p.logger, 'info');
    // The invocation began with little time, so that it looks often. What is left would outlast the test.
    let looks = 0;
    const running = p.heavy(p.queued.shift(), { seconds: () => (looks++ === 0 ? 9 : 3600) });
    await vi.waitFor(() => expect(logged).toHaveBeenCalledWith('Solving', expect.anything()));
    await cancelBatch(p, 'b');
    expect(await running).toEqual([]);
    expect([p.report(key), storedReports(p, key), p.queued]).toEqual([undefined, [], []]);
  });
});

it('spoils only its own member of a pack by running out of memory', async () => {
  const p = memoryBatches();
  const large = writeModel(siteModel(1, 250, 900), { format: 'lp' });
  await p.drop('p.tgz', await tgz({ 'a.lp': DEPOTS, 'large.lp': large, 'z.lp': DEPOTS }));
  await p.work({ memoryLimitInMB: '1', seconds: 900 });
  await p.tick();
  expect(summaryRows(p, 'p.tgz')).toMatchObject([
    { objective: '1255' },
    { status: 'limit-reached', errorCode: 'memory-limit' },
    { objective: '1255' },
  ]);
  expect(p.metrics.movedToHeavy).toBe(1);
});
