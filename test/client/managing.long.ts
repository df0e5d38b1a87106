// `submit --add`, `list`, `cancel`, and a `submit` that is interrupted.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateBucketCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import pMap from 'p-map';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { BATCH_CLI, workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';
import { modelWithMinimum, tgz } from '../support/packs.js';

const { pipeline, BUCKETS, SUBMITTER, READER, storedRows, hold } = await startCommandPipeline();
afterAll(() => pipeline.stop());
afterEach(() => {
  pipeline.intercept = () => undefined;
});
const MODELS = Object.fromEntries([1, 2, 10].map((k) => [`m/s${k}.sx`, modelWithMinimum(k)]));
const jsonOf = ({ lines, stderr }) => JSON.parse(lines[0] ?? stderr);

describe.each([
  ['files', []],
  ['packed', ['--pack']],
])('a batch of %s', (batch, flags) => {
  it('is corrected by --add, and shrinks only under --replace', async () => {
    const { run, rows } = workspace({ ...MODELS, 's1.sx': modelWithMinimum(7), 's11.sx': modelWithMinimum(11) });
    const submit = (...more) => run(['submit', '--batch', batch, ...flags, ...more, ...BUCKETS], SUBMITTER);
    expect((await submit('m', '--wait', '--values', 'X1')).stderr).not.toContain('warning');

    const added = await submit('s1.sx', 's11.sx', '--add', '--out', 'out');
    expect([added.code, added.stderr]).toEqual([0, expect.stringContaining('held 3 models, and now holds 4.')]);
    const table = [
      ['s1.sx', '7'],
      ['s10.sx', '10'],
      ['s11.sx', '11'],
      ['s2.sx', '2'],
    ];
    expect(rows('name', 'value:X1').sort()).toEqual(table);
    const stored = async () => (await storedRows(batch, 'name', 'value:X1')).sort();
    await expect.poll(stored, { timeout: 30_000 }).toEqual(table);

    const refusal = /^error: .* holds 3 files .* such as s1\.sx\. Pass --add .* --replace/;
    expect(await submit('m/s2.sx')).toEqual({ code: 2, lines: [], stderr: expect.stringMatching(refusal) });
    expect(jsonOf(await run(['status', batch, '--json', ...BUCKETS], READER))).toMatchObject({
      total: 4,
      counts: { optimal: 4 },
    });
    expect((await submit('m/s2.sx', '--replace')).code).toBe(0);
    await expect.poll(() => storedRows(batch, 'name'), { timeout: 30_000 }).toEqual([['s2.sx']]);
  });

  it('leaves no report of a model that is gone, in the folder of submit or of fetch, and keeps those of others', async () => {
    const archive = (...names) => tgz(Object.fromEntries(names.map((name) => [name, modelWithMinimum(1)])));
    const { run, path, write } = workspace({
      ...MODELS,
      'm/p.tgz': await archive('a.sx', 'b.sx'),
      'other/o.sx': modelWithMinimum(3),
    });
    const reportsIn = (folder) =>
      readdirSync(path(folder), { recursive: true })
        .filter((name) => name.endsWith('.json'))
        .sort();
    async function bring(name, models) {
      await run(['submit', models, '--batch', name, '--replace', '--out', 'sent', ...flags, ...BUCKETS], SUBMITTER);
      await run(['fetch', name, '--out', 'fetched', ...BUCKETS], READER);
    }
    await bring(`${batch}-other`, 'other');
    await bring(`${batch}-shrinking`, 'm');
    expect([reportsIn('sent').length, reportsIn('fetched').length]).toEqual([6, 6]);

    rmSync(path('m/s2.sx'));
    write('m/p.tgz', await archive('a.sx'));
    await bring(`${batch}-shrinking`, 'm');
    const left = ['o.sx.json', 'p.tgz/a.sx.json', 's1.sx.json', 's10.sx.json'];
    expect([reportsIn('sent'), reportsIn('fetched')]).toEqual([left, left]);
  });
});

it('loses no file when two commands add at once', async () => {
  const { run } = workspace(MODELS);
  let writes = 0;
  const release = hold((method, path) => method === 'PUT' && path.endsWith('both/simplex-manifest.json') && ++writes);
  const add = (path) => run(['submit', path, '--batch', 'both', '--add', ...BUCKETS], SUBMITTER);
  const commands = Promise.all([add('m/s1.sx'), add('m/s2.sx')]);
  await expect.poll(() => writes, { timeout: 30_000 }).toBe(2);
  release();
  await commands;
  await expect.poll(() => storedRows('both', 'name'), { timeout: 30_000 }).toEqual([['s1.sx'], ['s2.sx']]);
});

it.each([[[]], [['--pack']]])(
  'two submits of the same files at once, with %j, both get every report',
  async (flags) => {
    const { run } = workspace(MODELS);
    const batch = `twice${flags.length}`;
    let uploads = 0;
    const release = hold((method, path) => method === 'PUT' && /(s1\.sx|\.tgz)$/.test(path) && ++uploads);
    const submit = () => run(['submit', 'm', '--batch', batch, '--wait', ...flags, ...BUCKETS], SUBMITTER);
    const commands = Promise.all([submit(), submit()]);
    await expect.poll(() => uploads, { timeout: 30_000 }).toBe(2);
    release();
    for (const { code, lines } of await commands) expect([code, lines.length]).toEqual([0, 3]);
    const listed = async () => jsonOf(await run(['list', batch, '--json', ...BUCKETS], READER)).batches;
    await expect.poll(listed, { timeout: 30_000 }).toMatchObject([{ status: 'complete', reported: 3, total: 3 }]);
    expect(jsonOf(await run(['status', batch, '--json', ...BUCKETS], READER))).toMatchObject({ pending: 0 });
  },
);

it('says what an interrupted submit has sent, and how to go on', async () => {
  const { path } = workspace(MODELS);
  const release = hold((method, key) => method === 'PUT' && key.endsWith('cut/s2.sx'));
  const args = [BATCH_CLI, 'submit', path('m'), '--batch', 'cut', ...BUCKETS];
  const child = spawn(process.execPath, args, { env: { ...process.env, ...SUBMITTER } });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (printed[name] += text));
  await expect.poll(() => printed.stdout.match(/^uploaded/gm)?.length, { timeout: 30_000 }).toBe(2);
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  release();
  expect(printed.stderr).toContain('Interrupted, with 2 of 3 models sent');
  expect(printed.stderr).toContain(`simplex-batch cancel cut ${BUCKETS.join(' ')}\n`);
});

it('cancels a batch, keeps what is finished, and goes on when it is submitted again', async () => {
  const { run, rows } = workspace(MODELS);
  const command = (who, ...args) => run([...args, ...BUCKETS], who);
  await command(SUBMITTER, 'submit', 'm/s1.sx', '--batch', 'wrong', '--wait');
  let reads = 0;
  const release = hold((method, path) => method === 'GET' && /wrong\/s(2|10)\.sx$/.test(path) && ++reads);
  const waiting = command(SUBMITTER, 'submit', 'm', '--batch', 'wrong', '--out', 'out');
  await expect.poll(() => reads, { timeout: 30_000 }).toBeGreaterThan(0);
  expect(jsonOf(await command(SUBMITTER, 'cancel', 'wrong', '--json')).cancelled).toBe(true);
  // A function trusts for two seconds its finding that a folder is not cancelled.
  await sleep(2100);
  release();
  expect((await waiting).code).toBe(1);
  expect(rows('name', 'status', 'message')).toEqual([
    ['s1.sx', 'optimal', ''],
    ['s2.sx', 'missing', 'the batch was cancelled'],
    ['s10.sx', 'missing', 'the batch was cancelled'],
  ]);
  expect(jsonOf(await command(READER, 'status', 'wrong', '--json'))).toMatchObject({ pending: 2, cancelled: true });
  expect((await command(READER, 'list', 'wrong')).lines).toEqual([
    expect.stringMatching(/^cancelled +\S+Z {2}wrong {2}1 of 3 reported$/),
  ]);
  expect(jsonOf(await command(SUBMITTER, 'retry', 'wrong', '--dry-run', '--json')).keys).toEqual([]);

  expect((await command(SUBMITTER, 'submit', 'm', '--batch', 'wrong', '--wait')).code).toBe(0);
  await expect.poll(() => storedRows('wrong', 'objective'), { timeout: 30_000 }).toEqual([['1'], ['2'], ['10']]);
  expect((await command(SUBMITTER, 'cancel', 'wrong')).stderr).toContain('nothing to cancel');
  expect(await command(SUBMITTER, 'cancel', 'wron')).toMatchObject({ code: 1 });
});

describe('list', () => {
  it('shows packs with their progress, as status does', async () => {
    const { run } = workspace();
    await pipeline.upload('drop/p.tgz', await tgz({ 'a.sx': modelWithMinimum(1), 'b.sx': 'oops' }));
    await pipeline.upload('drop/bad.zip', 'oops');
    const list = async () => jsonOf(await run(['list', 'drop', '--json', ...BUCKETS], SUBMITTER)).batches;
    await expect
      .poll(list, { timeout: 30_000 })
      .toEqual(
        expect.arrayContaining([
          expect.objectContaining({ batch: 'drop/p.tgz', kind: 'pack', status: 'complete', reported: 2, total: 2 }),
          expect.objectContaining({ batch: 'drop/bad.zip', status: 'invalid-input', total: null }),
        ]),
      );
    const status = jsonOf(await run(['status', 'drop/p.tgz', '--json', ...BUCKETS], SUBMITTER));
    expect(status).toMatchObject({ total: 2, counts: { optimal: 1, 'invalid-input': 1 }, pending: 0 });
  });

  it('puts the newest first, and sees past a batch of over 1,000 files', async () => {
    const { run } = workspace();
    for (const Bucket of ['still-in', 'still-out']) await pipeline.s3.send(new CreateBucketCommand({ Bucket }));
    const put = (Key, Body = 'x', Bucket = 'still-in') => pipeline.s3.send(new PutObjectCommand({ Bucket, Key, Body }));
    const inputs = Array.from({ length: 1001 }, (_, index) => ({ key: `big/m${index}.sx` }));
    await pMap([...inputs, { key: 'big/a.zip' }], ({ key }) => put(key), { concurrency: 16 });
    await put('big/simplex-manifest.json', JSON.stringify({ schemaVersion: 1, inputs }));
    await put('big/m0.sx.json', '{}', 'still-out');
    await put('later/simplex-manifest.json', 'oops');
    const where = ['--input-bucket', 'still-in', '--results-bucket', 'still-out', '--endpoint-url', pipeline.endpoint];
    expect(jsonOf(await run(['list', '--json', ...where])).batches).toMatchObject([
      { batch: 'later', status: 'invalid-manifest' },
      { batch: 'big', status: 'running', reported: 1, total: 1001 },
    ]);
  });
});
