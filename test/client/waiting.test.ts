// The clock here moves only when the wait sleeps, so hours pass at once.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { awaitResults } from '../../src/cli/remote/await-results.js';
import { submitCommand } from '../../src/cli/remote/commands.js';
import { follow } from '../../src/client/follow.js';
import { Watch } from '../../src/client/watch.js';
import { HEAVY_LANE } from '../../src/contract/settings.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { reportKeys } from '../../src/results/keys.js';
import { saveHead } from '../../src/results/pack-head.js';
import { newReportFile, reportFileKey } from '../../src/results/pack-reports.js';
import { headPair, writePair } from '../../src/results/report-pair.js';
import { findUpload, prepareUpload, refOf } from '../../src/results/upload.js';
import { memoryStore, s3Error } from '../support/memory-store.js';

/** When `memoryStore` says that everything was stored. */
const START = Date.parse('2026-01-01T00:00:00Z');
/** What the pipeline does, by the second at which it does so. */
const events = vi.hoisted(() => []);
vi.mock('node:timers/promises', () => ({
  async setTimeout(ms) {
    vi.setSystemTime(Date.now() + ms);
    while (events[0]?.[0] <= seconds()) await events.shift()[1]();
  },
}));
const seconds = () => (Date.now() - START) / 1000;
const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
beforeEach(() => {
  vi.setSystemTime(START);
  events.length = 0;
});
afterEach(() => stderr.mockClear());

const UPLOAD = { key: 'b/sub/a.sx', name: 'sub/a.sx', uploadId: 'id', sha256: 'a'.repeat(64), flags: '' };

function buckets(settings = {}) {
  const [inputs, results] = [memoryStore(), memoryStore()];
  const queued = [];
  async function send({ input: { Prefix, StartAfter } }) {
    const keys = [...results.objects.keys()].filter((key) => key.startsWith(Prefix) && key > StartAfter).sort();
    const Contents = keys.slice(0, 1000).map((Key) => ({ Key, ETag: results.objects.get(Key).etag }));
    return { Contents, NextContinuationToken: keys.length > 1000 ? 'more' : undefined };
  }
  const enqueue = async (key) => void queued.push([key, Math.round(seconds())]);
  const deployment = { s3: { send }, inputs, results, inputPrefix: '', enqueue, ...settings };
  const watch = new Watch(deployment, { folder: 'b/' });
  return {
    ...deployment,
    watch,
    queued,
    upload: async ({ key, flags, ...upload }) =>
      inputs.put(key, 'x', await prepareUpload(inputs, key, { ...upload, options: flags })),
    async report(brief, label = {}) {
      const [keys, input] = [reportKeys(UPLOAD.key), await findUpload(deployment, UPLOAD.key)];
      const own = { status: brief.status, upload: input?.id ?? 'deleted', inputEtag: input?.etag, readAt: Date.now() };
      const pair = { text: '', json: '{ "a": 1 }' };
      await writePair(results, keys, await headPair(results, keys), pair, { ...own, brief, ...label });
    },
    /** Waits for as long as `submit` does by default. Gives the status of the report, or why there is none. */
    async outcomes() {
      const outcomes = [];
      const download = {
        take: async ({ found }) => found.state === 'reported' && outcomes.push(found.brief.status) > 0,
        addLacking: (_, { detail }) => outcomes.push(detail),
      };
      await awaitResults(watch, [UPLOAD], download, submitCommand().opts().timeout);
      return outcomes;
    },
  };
}
const solved = (uploadId = 'id') => ({ status: 'optimal', sha256: UPLOAD.sha256, uploadId });

it('outlasts a solve of hours, and says once that nothing is moving', async () => {
  const { upload, report, outcomes } = buckets();
  await upload(UPLOAD);
  events.push([24 * HEAVY_LANE.timeoutSeconds, () => report(solved())]);
  expect(await outcomes()).toEqual(['optimal']);
  expect(stderr.mock.calls).toEqual([[expect.stringMatching(/^Nothing is moving.* 15 min\..*Still waiting/)]]);
});

it('ends on a report that S3 refused the input, unless that report is from an earlier run', async () => {
  const refusal = [{ status: 'failed', sha256: null, errorCode: 'unreadable-file' }, { inputEtag: undefined }];
  const first = buckets();
  await first.upload(UPLOAD);
  events.push([10, () => first.report(...refusal)]);
  expect(await first.outcomes()).toEqual(['failed']);

  const second = buckets();
  await second.report(...refusal);
  second.results.objects.get(`${UPLOAD.key}.json`).lastModified = '2025-12-31T00:00:00.000Z';
  await second.upload(UPLOAD);
  events.push([30, () => second.report(solved())]);
  expect(await second.outcomes()).toEqual(['optimal']);
});

it('says that an upload was deleted, and not that another took its place', async () => {
  const { report, outcomes } = buckets();
  await report({ status: 'failed', sha256: null, errorCode: 'input-deleted' }, { deletedUploadAt: START });
  expect(await outcomes()).toEqual([expect.stringContaining('deleted before')]);
});

it.each([
  ['the same bytes and flags', {}, 'optimal'],
  ['other flags', { flags: '-i' }, 'a later upload took its place in the bucket'],
  ['other bytes', { sha256: 'b'.repeat(64) }, 'a later upload took its place in the bucket'],
])('takes the report of a later upload only for the same file: %s', async (_, change, outcome) => {
  const { upload, report, outcomes } = buckets();
  await upload({ ...UPLOAD, ...change, uploadId: 'later' });
  events.push([1, () => report(solved('later'))]);
  expect(await outcomes()).toEqual([outcome]);
});

it('ends when a folder within the batch is cancelled', async () => {
  const { upload, outcomes, watch } = buckets();
  await upload(UPLOAD);
  events.push([1, () => cancelBatch(watch.deployment, 'b/sub')]);
  expect(await outcomes()).toEqual(['the batch was cancelled']);
  expect(seconds()).toBeLessThan(15);
});

it.each([
  ['just now', START - 60_000, 1],
  ['at an unknown time', undefined, 1],
  ['long ago', START - 3_600_000, 0],
])('queues a silent job again, once, if its pipeline was deployed %s', async (_, deployedAt, times) => {
  const { upload, report, outcomes, queued } = buckets({ deployedAt });
  await upload(UPLOAD);
  events.push([600, () => report(solved())]);
  expect(await outcomes()).toEqual(['optimal']);
  expect(queued).toEqual(Array(times).fill([UPLOAD.key, expect.toSatisfy((at) => at >= 20 && at < 30)]));
});

it('goes on after a fault of one request, and stops at one that every request would meet', async () => {
  const { upload, report, outcomes, results } = buckets();
  await upload(UPLOAD);
  await report(solved());
  const getUpTo = vi.spyOn(results, 'getUpTo').mockRejectedValueOnce(s3Error(500, 'InternalError'));
  expect(await outcomes()).toEqual(['optimal']);
  expect(stderr.mock.calls).toEqual([['Still waiting, after a fault: InternalError\n']]);
  getUpTo.mockRejectedValueOnce(s3Error(400, 'ExpiredToken'));
  await expect(outcomes()).rejects.toThrow('ExpiredToken');
});

it("follows a table's progress through more files than one listing holds", async () => {
  const { upload, watch, results } = buckets();
  const table = { key: 'b/a.sx.scenarios.csv', name: 'table', uploadId: 'id' };
  await upload(table);
  const input = refOf(await findUpload(watch.deployment, table.key));
  const contents = { total: 25 * 1200, isRowsOnly: true };
  await saveHead(results, table.key, {}, { run: 'run', input, openedAt: START, contents });
  const label = { upload: input.id, isRowsOnly: true, counts: { optimal: 25 } };
  const { metadata } = newReportFile([], label);
  for (let at = 0; at < 1200; at++) {
    events.push([Math.floor(at / 100), () => results.put(reportFileKey(table.key, label, 25 * at + 1), '', metadata)]);
  }
  const head = vi.spyOn(results, 'head');
  let files = 0;
  async function onSeen(seen) {
    files = seen.files.length;
    return false;
  }
  await follow(watch, [table], { onSeen, afterPoll: (quietMs) => quietMs > 60_000 });
  expect([files, head.mock.calls.length]).toEqual([1200, 1200]);
});
