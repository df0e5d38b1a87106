// The clock here moves only when the wait sleeps, so hours pass at once.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { submitCommand } from '../../src/cli/commands/submit.js';
import { awaitReports } from '../../src/client/await-reports.js';
import { HEAVY_LANE, MAX_HOPS } from '../../src/contract/settings.js';
import { newReportFile, reportFileKey } from '../../src/results/pack-reports.js';
import { s3Error } from '../support/memory-store.js';

vi.mock('node:timers/promises', () => ({ setTimeout: async (ms) => vi.setSystemTime(Date.now() + ms) }));
const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
beforeEach(() => void vi.setSystemTime(0));
afterEach(() => stderr.mockClear());

const SOLVED = { status: 'optimal', warnings: [], input: { upload: { uploadId: 'id' } } };
const REFUSED = { status: 'failed', warnings: [], input: {}, error: { code: 'unreadable-file', message: '' } };

/** Waits, for as long as `submit` does by default, for a key whose report is `reportAt(seconds)`. */
async function outcomeOfWaiting(reportAt, isDeleted = false) {
  const listing = (report) => (report ? [{ Key: 'b/a.sx.json', ETag: report.status }] : []);
  async function send({ input }) {
    const report = reportAt(Date.now() / 1000);
    if (input.Prefix) return { Contents: listing(report) };
    if (isDeleted && input.Key === 'b/a.sx') throw s3Error(404, 'NotFound');
    const Body = { transformToByteArray: async () => Buffer.from(JSON.stringify(report)) };
    return { ETag: 'any', LastModified: new Date(), Metadata: { 'simplex-upload-id': 'id' }, Body };
  }
  const outcomes = [];
  await awaitReports({ s3: { send } }, [{ key: 'b/a.sx', uploadId: 'id' }], {
    prefix: 'b/',
    earlier: new Map(listing(reportAt(0)).map(({ Key, ETag }) => [Key, { etag: ETag }])),
    timeoutMs: 1000 * submitCommand().opts().timeout,
    onReports: (_, { report }) => outcomes.push(report.status),
    onMissing: (_, reason) => outcomes.push(reason),
  });
  return outcomes;
}

it('outlasts the longest solve, even if it has half a slot, and says once that nothing is moving', async () => {
  const solvedAt = 2 * MAX_HOPS * HEAVY_LANE.timeoutSeconds;
  expect(await outcomeOfWaiting((seconds) => (seconds >= solvedAt ? SOLVED : undefined))).toEqual(['optimal']);
  expect(stderr.mock.calls).toEqual([[expect.stringMatching(/^Nothing is moving.* 15 min\..*Still waiting/)]]);
});

it('ends on a report that S3 refused the input, unless that report is from an earlier run', async () => {
  expect(await outcomeOfWaiting((seconds) => (seconds > 10 ? REFUSED : undefined))).toEqual(['failed']);
  vi.setSystemTime(0);
  expect(await outcomeOfWaiting((seconds) => (seconds > 10 ? SOLVED : REFUSED))).toEqual(['optimal']);
});

it("follows a table's progress through more files than one listing holds", async () => {
  const table = 'b/a.sx.scenarios.csv';
  const label = { upload: '0'.repeat(32), uploadId: 'id', isRowsOnly: true, counts: { optimal: 25 } };
  const { metadata } = newReportFile([], label);
  const files = Array.from({ length: 1200 }, (_, at) => reportFileKey(table, label, 25 * at + 1));
  async function send({ input: { Key, Prefix, StartAfter } }) {
    if (files.includes(Key)) return { ETag: 'any', LastModified: new Date(), Metadata: metadata };
    if (!Prefix) throw s3Error(404, 'NotFound');
    // Ten files come each second.
    const left = files.slice(0, Date.now() / 100).filter((key) => key > StartAfter);
    const Contents = left.slice(0, 1000).map((key) => ({ Key: key }));
    return { Contents, NextContinuationToken: left.length > 1000 ? 'more' : undefined };
  }
  let done = 0;
  await awaitReports({ s3: { send } }, [{ key: table, uploadId: 'id' }], {
    prefix: 'b/',
    earlier: new Map(),
    timeoutMs: 60_000,
    onMembersSolved(_, count) {
      done += count;
    },
    onMissing() {},
  });
  expect(done).toBe(25 * 1200);
});

it('says that an upload was deleted, and not that another took its place', async () => {
  const report = { ...REFUSED, error: { code: 'input-deleted', message: '' } };
  expect(await outcomeOfWaiting(() => report, true)).toEqual([expect.stringContaining('was deleted')]);
});
