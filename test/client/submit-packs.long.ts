import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DeleteObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, describe, expect, it } from 'vitest';
import { s3Store } from '../../src/aws/object-store.js';
import { listAll } from '../../src/client/listing.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';
import { archiveFixture, modelWithMinimum, tgz } from '../support/packs.js';

const { pipeline, BUCKETS, SUBMITTER, READER } = await startCommandPipeline();
afterAll(() => pipeline.stop());

/** The reports in a folder, less what differs between runs: times, the upload, and the batch in the key. */
function reportsIn(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(txt|json)$/.test(name));
  const comparable = (name) => {
    const text = readFileSync(`${folder}/${name}`, 'utf8').replace(/batch\d\//g, '');
    if (name.endsWith('.txt')) return text.replace(/[\d.]+ s$/m, '').replace(/\nRun .*\n$/, '');
    return JSON.parse(text, (field, value) => (['seconds', 'upload', 'run'].includes(field) ? undefined : value));
  };
  return Object.fromEntries(names.map((name) => [name, comparable(name)]));
}

const tableOf = (csv) =>
  csv
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(',').slice(0, 4).join());
const tableIn = (folder) => tableOf(readFileSync(`${folder}/summary.csv`, 'utf8'));
const inputsOf = async (batch) => [...(await listAll(s3Store(pipeline.s3, pipeline.inputBucket), `${batch}/`)).keys()];
const LARGE = `${modelWithMinimum(5)}${'# padding\n'.repeat(30_000)}`;

describe('archives', () => {
  it('come back from submit and from fetch as from solve', async () => {
    const { run, path } = workspace({
      'm/a.sx': TWO_READINGS,
      'm/locked.zip': archiveFixture('encrypted.zip'),
      'm/p.zip': archiveFixture('python.zip'),
      'm/q.tgz': await tgz({ 'inequalities/b.sx': TWO_READINGS, 'bad.lp': 'oops', 'notes.txt': '' }),
    });
    const solved = await run(['solve', 'm', '--out', 'solved']);
    const submitted = await run(['submit', 'm', '--batch', 'batch1', '--out', 'submitted', ...BUCKETS], SUBMITTER);
    const fetched = await run(['fetch', 'batch1', '--out', 'fetched', ...BUCKETS], READER);
    expect(tableIn(path('solved'))).toHaveLength(9);
    for (const [folder, { code, lines }] of Object.entries({ submitted, fetched })) {
      expect([code, lines]).toEqual([solved.code, solved.lines]);
      expect(reportsIn(path(folder))).toEqual(reportsIn(path('solved')));
      expect(tableIn(path(folder))).toEqual(tableIn(path('solved')));
    }
  });

  it('are fetched by their own key, as last dropped in the bucket', async () => {
    const { run } = workspace();
    const fetch = async (what) => (await run(['fetch', what, '--out', 'out', ...BUCKETS], SUBMITTER)).lines;
    await pipeline.upload('drop/p.tgz', await tgz({ 'old.sx': modelWithMinimum(1) }));
    await expect
      .poll(() => fetch('drop/p.tgz'), { timeout: 40_000 })
      .toEqual(['optimal        p.tgz/old.sx  objective 1']);
    await pipeline.upload('drop/p.tgz', await tgz({ 'new.sx': modelWithMinimum(2) }));
    expect((await fetch('drop/p.tgz')).join()).not.toContain('old.sx');
    await expect.poll(() => fetch('drop'), { timeout: 40_000 }).toEqual(['optimal        p.tgz/new.sx  objective 2']);
    // A reader is refused any look at the pack, and goes by the listing.
    await pipeline.drained();
    pipeline.intercept = (method, path) => (method === 'HEAD' && path.endsWith('drop/p.tgz') ? 403 : undefined);
    expect(await fetch('drop/p.tgz')).toEqual(['optimal        p.tgz/new.sx  objective 2']);
  });

  it('keep their results when a write for a replaced upload lands last', async () => {
    const { run } = workspace();
    const fetch = async () => (await run(['fetch', 'late', '--out', 'out', ...BUCKETS], SUBMITTER)).lines;
    async function drop(minimum) {
      await pipeline.upload('late/p.tgz', await tgz({ 'a.sx': modelWithMinimum(minimum) }));
      await expect.poll(fetch, { timeout: 40_000 }).toEqual([`optimal        p.tgz/a.sx  objective ${minimum}`]);
      await pipeline.drained();
    }
    await drop(1);
    const [key] = (await listAll(pipeline.results, 'late/p.tgz/reports/')).keys();
    const { bytes, metadata } = await pipeline.results.get(key);
    await drop(2);
    // S3's times are in whole seconds.
    await sleep(1000);
    await pipeline.results.replace(key, undefined, { body: bytes, contentType: 'application/gzip', metadata });
    expect(await fetch()).toEqual(['optimal        p.tgz/a.sx  objective 2']);
    await pipeline.s3.send(new DeleteObjectCommand({ Bucket: pipeline.inputBucket, Key: 'late/p.tgz' }));
    expect(await fetch()).toEqual(['optimal        p.tgz/a.sx  objective 2']);
  });
});

describe('submit --pack', () => {
  const files = {
    ...Object.fromEntries([1, 2, 3, 10, 11].map((k) => [`m/s${k}.sx`, modelWithMinimum(k)])),
    'm/s5.sx': LARGE,
    'm/sub/bad é.lp': 'oops',
    'm/sub/._odd.sx': modelWithMinimum(7),
    'inequalities/i1.sx': TWO_READINGS,
    'inequalities/i2.sx': TWO_READINGS,
  };

  it('brings back the same files as without it, also through fetch', async () => {
    const { run, path } = workspace(files);
    symlinkSync('nowhere', path('m/broken.sx'));
    const submit = (...flags) => run(['submit', 'm', 'inequalities', ...flags, ...BUCKETS], SUBMITTER);
    const plain = await submit('--batch', 'batch2', '--out', 'plain');
    const packed = await submit('--batch', 'batch3', '--out', 'packed', '--pack');
    expect([packed.code, packed.lines]).toEqual([plain.code, plain.lines]);
    expect(reportsIn(path('packed'))).toEqual(reportsIn(path('plain')));
    expect(tableIn(path('packed'))).toEqual(tableIn(path('plain')));
    expect((await inputsOf('batch3')).map((key) => key.replace(/-\w{16}/, ''))).toEqual([
      'batch3/inequalities/simplex-pack.tgz',
      'batch3/s5.sx',
      'batch3/simplex-manifest.json',
      'batch3/simplex-pack.tgz',
      'batch3/simplex-pack.tgz',
      'batch3/sub/._odd.sx',
      'batch3/sub/bad é.lp',
    ]);

    for (const batch of ['batch2', 'batch3']) await run(['fetch', batch, '--out', batch, ...BUCKETS], READER);
    expect(reportsIn(path('batch3'))).toEqual(reportsIn(path('batch2')));
    expect(tableIn(path('batch3'))).toEqual(tableIn(path('batch2')));
    const stored = async () =>
      tableOf(Buffer.from((await pipeline.results.get('batch3/summary.csv')).bytes).toString());
    await expect.poll(stored, { timeout: 40_000 }).toEqual(tableIn(path('batch2')));
  });

  it('sends only the pack of a changed model again', async () => {
    const { run, write, report } = workspace(files);
    const submit = async () => {
      const flags = ['--pack', '--batch', 'batch4', '--out', 'out', '--json'];
      return JSON.parse((await run(['submit', 'm', ...flags, ...BUCKETS], SUBMITTER)).lines[0]);
    };
    expect(await submit()).toMatchObject({ total: 8, sent: 8 });
    expect(await submit()).toMatchObject({ total: 8, sent: 0 });
    write('m/s11.sx', modelWithMinimum(42));
    expect(await submit()).toMatchObject({ total: 8, sent: 2 });
    expect(report('s11.sx').objective).toBe(42);
  });
});
