import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { CreateBucketCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import pMap from 'p-map';
import { afterAll, afterEach, describe, expect, it } from 'vitest';
import { s3Store } from '../../src/aws/object-store.js';
import { briefOf } from '../../src/report/brief.js';
import { reportKeys } from '../../src/results/keys.js';
import { saveHead } from '../../src/results/pack-head.js';
import { lineWriter, newReportFile, reportFileKey } from '../../src/results/pack-reports.js';
import { writePair } from '../../src/results/report-pair.js';
import { findUpload, refOf } from '../../src/results/upload.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';

const { pipeline, sample, BUCKETS, SUBMITTER, READER } = await startCommandPipeline();
afterAll(() => pipeline.stop());
afterEach(() => {
  pipeline.intercept = () => undefined;
});

/** Buckets that no function watches, for states that a running pipeline would not keep. */
const STILL = [
  '--input-bucket',
  'still-input',
  '--results-bucket',
  'still-results',
  '--endpoint-url',
  pipeline.endpoint,
];
for (const Bucket of ['still-input', 'still-results']) await pipeline.s3.send(new CreateBucketCommand({ Bucket }));
const put = (Bucket, Key, Body, Metadata) => pipeline.s3.send(new PutObjectCommand({ Bucket, Key, Body, Metadata }));
const putManifest = (batch, inputs) =>
  put('still-input', `${batch}/simplex-manifest.json`, JSON.stringify({ schemaVersion: 1, inputs }));
const still = { inputs: s3Store(pipeline.s3, 'still-input'), results: s3Store(pipeline.s3, 'still-results') };

/** Stores a report as the pipeline would for the key's present upload. Returns its label. */
async function putReport(key, report) {
  const input = report.error?.code === 'unreadable-file' ? undefined : await findUpload(still, key);
  const label = {
    status: report.status,
    upload: input?.id ?? 'deleted',
    inputEtag: input?.etag,
    readAt: Date.now(),
    brief: briefOf(report),
  };
  const bodies = { text: key, json: JSON.stringify({ ...report, run: undefined }) };
  await writePair(still.results, reportKeys(key), {}, bodies, label);
  return label;
}
const putReports = (key, uploadId, objective) =>
  putReport(key, { ...sample, objective, input: { ...sample.input, upload: { uploadId } } });
async function putHead(key, fields) {
  const input = refOf(await findUpload(still, key));
  await saveHead(still.results, key, {}, { run: 'run', input, openedAt: Date.now(), ...fields });
  return input;
}

const optimumAt = (value) => `1 1\n0 -1\n${value} 1\n`;
const jsonOf = ({ lines, stderr }) => {
  expect(lines, stderr).toHaveLength(1);
  return JSON.parse(lines[0]);
};
const outcomes = ({ files }) => Object.fromEntries(files.map((file) => [file.name, file.objective ?? file.status]));

describe('submit, run again', () => {
  it('goes on with an interrupted batch, and sends only what is missing or changed', async () => {
    const { run, write, path } = workspace({
      'm/a.sx': optimumAt(1),
      'm/b.sx': optimumAt(2),
      'm/c.sx': optimumAt(3),
      'm/x.md': '',
    });
    const submit = (...more) => run(['submit', 'm', '--json', ...BUCKETS, ...more], SUBMITTER);
    pipeline.intercept = (method, path) => (method === 'PUT' && path.endsWith('/c.sx') ? 400 : undefined);
    const first = jsonOf(await submit());
    expect(outcomes(first)).toEqual({ 'a.sx': 'uploaded', 'b.sx': 'uploaded', 'c.sx': 'no-report' });
    const { batch } = first;
    const kept = await pipeline.report(`${batch}/a.sx`);
    await pipeline.report(`${batch}/b.sx`);
    const status = jsonOf(await run(['status', batch, '--json', ...BUCKETS], READER));
    expect(status).toMatchObject({ total: 3, counts: { optimal: 2 }, pending: 1, notUploaded: 1 });

    pipeline.intercept = () => undefined;
    write('m/b.sx', optimumAt(7));
    const second = jsonOf(await submit('--out', 'out'));
    expect(second).toMatchObject({ batch, sent: 2, skipped: ['m/x.md'] });
    expect(outcomes(second)).toEqual({ 'a.sx': 1, 'b.sx': 7, 'c.sx': 3 });
    expect((await pipeline.report(`${batch}/a.sx`)).run).toBe(kept.run);

    expect((await run(['fetch', batch, '--out', 'fetched', ...BUCKETS], READER)).code).toBe(0);
    expect(readdirSync(path('fetched'))).toEqual(readdirSync(path('out')));
    expect(readFileSync(path('fetched/summary.csv'), 'utf8')).toBe(readFileSync(path('out/summary.csv'), 'utf8'));
    expect(jsonOf(await submit()).batch).not.toBe(batch);
  });

  it('does not hold a batch open for a file that it cannot read, nor take the older report on that file', async () => {
    const { run, path } = workspace({ 'm/a.sx': optimumAt(1), 'm/b.sx': optimumAt(2) });
    const submit = ['submit', 'm', '--batch', 'unread', '--wait', '--json', ...BUCKETS];
    await run(submit, SUBMITTER);
    rmSync(path('m/b.sx'));
    symlinkSync(path('nowhere'), path('m/b.sx'));
    const second = await run(submit, SUBMITTER);
    expect([second.code, outcomes(jsonOf(second))]).toEqual([1, { 'a.sx': 1, 'b.sx': 'failed' }]);
    expect(second.stderr).toContain('submit again with --batch unread');

    const summary = async () =>
      (await fetch(`${pipeline.endpoint}/${pipeline.resultsBucket}/unread/summary.csv`)).text();
    await expect.poll(summary, { timeout: 15_000 }).toMatch(/b\.sx.*could not be read/);
    const status = jsonOf(await run(['status', 'unread', '--json', ...BUCKETS], READER));
    expect(status).toMatchObject({ total: 2, counts: { optimal: 1, 'no-report': 1 }, pending: 0, secondsLeft: 0 });
    const fetched = jsonOf(await run(['fetch', 'unread', '--out', 'out', '--json', ...BUCKETS], READER));
    expect(outcomes(fetched)).toEqual({ 'a.sx': 1, 'b.sx': 'no-report' });
  });

  it('writes nothing for an unchanged batch, and everything for other flags', async () => {
    const { run } = workspace({ 'a.sx': TWO_READINGS });
    const args = ['submit', 'a.sx', '--batch', 'named', '--wait', '--json', ...BUCKETS];
    await run(args, SUBMITTER);
    const before = pipeline.calls.length;
    expect(outcomes(jsonOf(await run(args, SUBMITTER)))).toEqual({ 'a.sx': 4 });
    const since = pipeline.calls.slice(before);
    expect(since.filter(({ caller, method }) => caller === 'submitter' && method === 'PUT')).toEqual([]);
    expect(outcomes(jsonOf(await run([...args, '-i'], SUBMITTER)))).toEqual({ 'a.sx': 0 });
  });
});

describe('status and fetch', () => {
  it('work on a plain folder, where a report on an older upload is pending', async () => {
    for (const name of ['a.sx', 'b.sx', 'notes.md']) await pipeline.upload(`plain/${name}`, TWO_READINGS);
    await pipeline.upload('plain2/a.sx', TWO_READINGS);
    await pipeline.report('plain/b.sx');
    let release = () => {};
    const held = new Promise((resolve) => {
      release = () => resolve(undefined);
    });
    pipeline.intercept = (method, path) => (method === 'PUT' && path.includes('plain/b.sx') ? held : undefined);
    await pipeline.upload('plain/b.sx', optimumAt(9));
    const { run, path } = workspace();
    const [status, fetched] = await Promise.all([
      run(['status', 'plain/', ...BUCKETS], SUBMITTER),
      run(['fetch', 'plain', '--out', 'out', '--json', ...BUCKETS], SUBMITTER),
    ]).finally(release);
    expect(status.lines).toEqual(expect.arrayContaining(['optimal        1', 'pending        1', 'total          2']));
    expect(outcomes(jsonOf(fetched))).toEqual({ 'a.sx': 4, 'b.sx': 'pending' });
    expect(jsonOf(fetched).skipped).toEqual(['notes.md']);
    expect(fetched.code).toBe(1);
    expect(existsSync(path('out/b.sx.json'))).toBe(false);
  });

  it('serve a reader, who may not read the models, on a plain folder', async () => {
    await pipeline.upload('shy/a.sx', TWO_READINGS);
    await pipeline.report('shy/a.sx');
    pipeline.intercept = (method, path) => (method === 'HEAD' && path.endsWith('shy/a.sx') ? 403 : undefined);
    const status = jsonOf(await workspace().run(['status', 'shy', '--json', ...BUCKETS], SUBMITTER));
    expect(status).toMatchObject({ counts: { optimal: 1 }, pending: 0, secondsLeft: 0 });
  });

  it('see past the first 1,000 keys, as does waiting', async () => {
    const { run } = workspace({ 'a.sx': TWO_READINGS, 'z.sx': TWO_READINGS });
    const filler = Array.from({ length: 1001 }, (_, index) => `long/m${1000 + index}.sx`);
    const fill = (key) => Promise.all([put('still-input', key, 'x'), put('still-results', `${key}.txt`, 'x')]);
    await pMap(filler, fill, { concurrency: 16 });
    await putReports('long/y.sx', 'id', 5);
    const status = jsonOf(await run(['status', 'long', '--json', ...STILL]));
    expect(status).toMatchObject({ total: 1002, counts: { optimal: 1 }, pending: 1001 });
    expect(jsonOf(await run(['fetch', 'long', '--out', 'out', '--json', ...STILL])).counts).toEqual({
      optimal: 1,
      pending: 1001,
    });

    const submit = ['submit', 'a.sx', 'z.sx', '--batch', 'long', '--deadline', '2h', '--json', ...STILL];
    await run(submit);
    const { Body } = await pipeline.s3.send(
      new GetObjectCommand({ Bucket: 'still-input', Key: 'long/simplex-manifest.json' }),
    );
    const { inputs, deadline } = JSON.parse(await Body.transformToString());
    expect((Date.parse(deadline) - Date.now()) / 3_600_000).toBeCloseTo(2, 1);
    for (const { key, uploadId } of inputs) await putReports(key, uploadId, 6);
    const waited = jsonOf(await run([...submit, '--wait', '--timeout', '5']));
    expect([waited.sent, outcomes(waited)]).toEqual([0, { 'a.sx': 6, 'z.sx': 6 }]);
  });

  it('say that nothing is moving, and promise no time, once reports have stopped coming', async () => {
    const { run, path } = workspace({ 'later.cjs': 'const { now } = Date; Date.now = () => now() + 600_000;' });
    for (const key of ['stuck/a.sx', 'stuck/b.sx']) await put('still-input', key, 'x');
    await putManifest(
      'stuck',
      ['stuck/a.sx', 'stuck/b.sx'].map((key) => ({ key, uploadId: 'id' })),
    );
    await putReports('stuck/a.sx', 'id', 1);
    const status = await run(['status', 'stuck', '--json', ...STILL], { NODE_OPTIONS: `-r "${path('later.cjs')}"` });
    expect(jsonOf(status)).toMatchObject({ pending: 1, secondsLeft: null, stalledSeconds: expect.any(Number) });
    expect(status.stderr).toMatch(/Nothing is moving.*simplex-batch retry/);
  });

  it('count a report that S3 refused the input, which names no upload', async () => {
    await put('still-input', 'refused/a.sx', 'x', { 'simplex-upload-id': 'id' });
    await putManifest('refused', [{ key: 'refused/a.sx', uploadId: 'id' }]);
    const report = {
      ...sample,
      status: 'failed',
      error: { code: 'unreadable-file', message: '' },
      input: { sha256: null },
    };
    await putReport('refused/a.sx', report);
    const status = jsonOf(await workspace().run(['status', 'refused', '--json', ...STILL]));
    expect(status).toMatchObject({ counts: { failed: 1 }, pending: 0 });
  });

  it("say that a manifest's key is relative to its folder", async () => {
    const { run } = workspace();
    for (const key of ['relative/a.sx', 'relative/top.sx', 'top.sx']) await put('still-input', key, TWO_READINGS);
    await putManifest('relative', [{ key: 'top.sx' }, { key: 'a.sx' }]);
    const cause = 'never uploaded, but "relative/a.sx" was';
    expect((await run(['status', 'relative', ...STILL])).stderr).toContain(`"a.sx" was ${cause}`);
    const { lines } = await run(['fetch', 'relative', '--out', 'out', ...STILL]);
    expect(lines).toEqual([expect.stringContaining(cause), expect.not.stringContaining(cause)]);
  });

  it('say what is wrong with an unknown batch or a bad manifest', async () => {
    const { run } = workspace();
    await putManifest('bad', [{ key: 5 }]);
    expect((await run(['status', 'bad', ...STILL])).stderr).toContain('wrong at inputs[0].key');
    await putManifest('twice', [{ key: 'twice/a.sx' }, { key: 'twice/a.sx' }]);
    expect(jsonOf(await run(['status', 'twice', '--json', ...STILL]))).toMatchObject({ total: 2 });
    expect(await run(['status', 'absent', ...STILL])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no batch'),
    });
  });
});

it('fetch keeps every name inside its folder, and loses none', async () => {
  const { run, path, report } = workspace({ 'outside/kept': 'kept' });
  const names = [
    '../up.sx',
    path('outside/root.sx'),
    '..\\back.sx',
    `${'x'.repeat(300)}.sx`,
    'a.sx',
    'a.sx',
    'a.sx.json/b.sx',
    'summary.csv/c.sx',
    '',
  ];
  const inputs = [...names, 'link/d.sx', 'linked.sx', 'stale.sx'].map((name, index) => ({
    name,
    key: `odd/${index}.sx`,
    uploadId: 'new',
  }));
  for (const [index, { key, name }] of inputs.entries())
    await putReports(key, name === 'stale.sx' ? 'old' : 'new', index);
  await putManifest('odd', inputs);
  mkdirSync(path('out'));
  symlinkSync(path('outside'), path('out/link'));
  for (const name of ['linked.sx.txt', 'summary.html']) symlinkSync(path('outside/kept'), path(`out/${name}`));
  expect(await run(['fetch', 'odd', '--out', 'out', ...STILL])).toMatchObject({ code: 2, lines: [] });
  rmSync(path('out/summary.html'));

  const { files, counts } = jsonOf(await run(['fetch', 'odd', '--out', 'out', '--json', ...STILL]));
  expect(counts).toEqual({ optimal: names.length, 'no-report': 2, pending: 1 });
  const saved = files.filter(({ reportPath }) => reportPath).map(({ reportPath }) => report(reportPath).objective);
  expect(saved.sort()).toEqual([...names.keys()]);
  expect(readdirSync(path('.'))).toEqual(['out', 'outside']);
  expect(readdirSync(path('outside'))).toEqual(['kept']);
  expect(readFileSync(path('outside/kept'), 'utf8')).toBe('kept');
});

it('submit suggests --pack for many small models alone', async () => {
  const some = (folder, length) => Array.from({ length }, (_, at) => [`${folder}/${at}.sx`, TWO_READINGS]);
  const { run } = workspace(
    Object.fromEntries([...some('m', 99), ['large.sx', ' '.repeat(300_000)], ['small.sx', 'x']]),
  );
  expect((await run(['submit', 'm', 'large.sx', ...STILL])).stderr).not.toContain('--pack');
  expect((await run(['submit', 'm', 'small.sx', ...STILL])).stderr).toContain('With --pack, these 100 small models');
});

it('solve writes a summary, and does not take it for an input next time', async () => {
  const { run, path } = workspace({ 'a.sx': TWO_READINGS });
  await run(['solve', '.', '--out', 'out']);
  expect(readFileSync(path('out/summary.csv'), 'utf8')).toMatch(/a\.sx.*optimal/);
  expect(jsonOf(await run(['solve', '.', '--out', 'out', '--json']))).toMatchObject({ total: 1, skipped: [] });
});

/** Stores the reports of a table's first scenarios, as the pipeline would for its present upload. */
async function putScenarios(key, names, total) {
  const input = await putHead(key, { contents: { sha256: '', total } });
  const label = { upload: input.id, counts: { optimal: names.length } };
  const brief = { status: 'optimal', objective: 1, warnings: 0 };
  const lines = names.map((name) => ({ report: sample, text: name, row: { name, brief } })).map(lineWriter());
  const { body, metadata } = newReportFile(lines, label);
  await put('still-results', reportFileKey(key, label, 1), body, metadata);
}

describe('submit, when its wait ends for a pack that it could not count,', () => {
  it('gives a damaged archive a row', async () => {
    const { run } = workspace({ 'p.zip': 'PK damaged' });
    const waited = await run(['submit', 'p.zip', '--wait', '--timeout', '1', ...STILL]);
    expect(waited).toMatchObject({ code: 1, lines: [expect.stringMatching(/^no-report +p.zip +none came/)] });
  });

  it.each([
    [5, 1, [expect.stringContaining('3 of its 5 scenarios have no report')]],
    [2, 0, []],
  ])('learns from the first reports that a table has %d scenarios', async (total, code, missing) => {
    const { run } = workspace({ 'plan.lp.scenarios.csv': 'cost:x\n1\n' });
    const submit = ['submit', 'plan.lp.scenarios.csv', '--batch', `tail${total}`, '--add', ...STILL];
    await run(submit);
    await putScenarios(`tail${total}/plan.lp.scenarios.csv`, ['a', 'b'], total);
    const solved = expect.stringMatching(/^optimal/);
    expect(await run([...submit, '--wait', '--timeout', '1'])).toMatchObject({
      code,
      lines: [...missing, solved, solved],
    });
  });
});

it('submit --pack gives each packed file the report that its pack got', async () => {
  const { run, report, rows } = workspace({ 'm/a.sx': TWO_READINGS, 'm/b.sx': TWO_READINGS });
  const submit = ['submit', 'm', '--pack', '--batch', 'dead', ...STILL];
  await run(submit);
  const manifest = await still.inputs.get('dead/simplex-manifest.json');
  const [{ key, uploadId }] = JSON.parse(Buffer.from(manifest.bytes).toString()).inputs;
  const error = { code: 'dead-letter', message: 'Given up.' };
  const failed = { ...sample, status: 'failed', error, input: { ...sample.input, upload: { uploadId } } };
  await putHead(key, { report: await putReport(key, failed) });
  expect((await run([...submit, '--out', 'out', '--timeout', '5'])).code).toBe(1);
  expect(rows('name', 'errorCode')).toEqual([
    ['a.sx', 'dead-letter'],
    ['b.sx', 'dead-letter'],
  ]);
  expect(report('b.sx').error).toEqual(error);
});

it.each(['prices', ''])('fetch knows a table that its manifest calls %j', async (name) => {
  const { run } = workspace();
  const [batch, folder] = [`renamed${name}`, name && `${name}/`];
  const [key, waiting] = [`${batch}/a.lp.scenarios.csv`, `${batch}/b.lp.scenarios.csv`];
  await put('still-input', key, 'x');
  await putScenarios(key, ['dear', 'dear'], 2);
  await putManifest(batch, [
    { key, name },
    { key: waiting, name: 'waiting' },
  ]);
  const fetched = await run(['fetch', batch, '--out', 'out', '--json', ...STILL]);
  const paths = jsonOf(fetched).files.flatMap(({ reportPath }) => reportPath ?? []);
  expect(paths.sort()).toEqual([`${folder}dear`, `${folder}dear~2`]);
  expect(fetched.stderr).toContain('2 scenarios and 1 table:');
});

it.each([
  ['finished-batch', 'night', 12],
  ['open-batches', 'day', 3],
  ['open-batches', 'unopened', 1],
])('status opens the manifest that the first release stored for %s/%s', async (fixture, batch, total) => {
  const key = `${batch}/simplex-manifest.json`;
  await put('still-input', key, readFileSync(`test/fixtures/release-1/${fixture}/inputs/${key}`));
  expect(jsonOf(await workspace().run(['status', batch, '--json', ...STILL]))).toMatchObject({ total });
});

it.each([
  ['submit', ['m', '--batch', 'slow-submit']],
  ['fetch', ['slow-fetch', '--out', 'out']],
  ['retry', ['slow-retry', '--dry-run']],
])('%s waits for a slow reader of its lines', async (command, args) => {
  const names = Array.from({ length: 48 }, (_, at) => `${at}.sx`);
  const { run } = workspace(Object.fromEntries(names.map((name) => [`m/${name}`, TWO_READINGS])));
  if (command !== 'submit')
    await pMap(names, (name) => put('still-input', `slow-${command}/${name}`, 'x'), { concurrency: 16 });
  const NODE_OPTIONS = `--require ${JSON.stringify(resolve('test/support/slow-reader.cjs'))}`;
  const { lines, stderr } = await run([command, ...args, ...STILL], { NODE_OPTIONS });
  expect(lines).toHaveLength(48);
  expect(Number(/most unwritten: (\d+)/.exec(stderr)?.[1])).toBeLessThan(0.5 * lines.join().length);
});
