import { DeleteObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, describe, expect, it } from 'vitest';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { startCommandPipeline } from '../support/command-pipeline.js';
import { eventually } from '../support/test-pipeline.js';

const { pipeline, BUCKETS, SUBMITTER, losingMessages, connectAs } = await startCommandPipeline();
afterAll(() => pipeline.stop());
const WHERE = [...BUCKETS, '--queue-url', pipeline.jobQueue.url];

const storeManifest = (batch, keys) =>
  pipeline.upload(
    `${batch}/simplex-manifest.json`,
    JSON.stringify({ schemaVersion: 1, inputs: keys.map((key) => ({ key })) }),
  );
const summaryBecomes = (batch, outcome) =>
  eventually(async () =>
    expect((await pipeline.results.head(`${batch}/summary.html`))?.metadata['simplex-outcome']).toBe(outcome),
  );

describe('retry', () => {
  it('queues each model whose reports are absent, half there or of an older upload', async () => {
    for (const name of ['good', 'half', 'stale']) await pipeline.upload(`lost/${name}.sx`, TWO_READINGS);
    const good = await pipeline.report('lost/good.sx');
    await pipeline.s3.send(new DeleteObjectCommand({ Bucket: pipeline.resultsBucket, Key: 'lost/half.sx.txt' }));
    await losingMessages(async () => {
      await pipeline.upload('lost/absent.sx', TWO_READINGS);
      await pipeline.upload('lost/stale.sx', TWO_READINGS, { 'simplex-options': '-i' });
    });
    const retry = async (...flags) => (await workspace().run(['retry', 'lost', ...WHERE, ...flags], SUBMITTER)).lines;
    const lost = ['lost/absent.sx', 'lost/half.sx', 'lost/stale.sx'];

    expect(await retry('--dry-run')).toEqual(lost.map((key) => `pending        ${key}`));
    expect(await retry()).toEqual(lost.map((key) => `queued         ${key}`));
    const reports = await Promise.all(lost.map(pipeline.report));
    expect(reports.map(({ objective }) => objective)).toEqual([4, 4, 0]);
    expect((await pipeline.report('lost/good.sx')).run).toBe(good.run);
    expect(await retry()).toEqual([]);
  });

  it('opens a batch whose manifest was never seen, and queues its models in other folders', async () => {
    await losingMessages(async () => {
      await pipeline.upload('elsewhere/a.sx', TWO_READINGS);
      await storeManifest('unseen', ['elsewhere/a.sx']);
    });
    const retry = async () =>
      JSON.parse((await workspace().run(['retry', 'unseen', '--json', ...WHERE], SUBMITTER)).lines[0]);

    expect(await retry()).toMatchObject({ keys: ['elsewhere/a.sx'], manifests: ['unseen/simplex-manifest.json'] });
    await summaryBecomes('unseen', 'complete');
    expect(await retry()).toMatchObject({ total: 1, keys: [], manifests: [] });
  });
});

it('a waiting submit and wait() queue the jobs and the manifest that had no event', async () => {
  const { run } = workspace({ 'a.sx': TWO_READINGS });
  const client = await connectAs('submitter');
  const [command, status] = await losingMessages(() =>
    Promise.all([
      run(['submit', 'a.sx', '--wait', ...WHERE], SUBMITTER),
      client.submit({ model: 'samples/workshop.lp', scenarios: [{}] }).then((batch) => batch.wait()),
    ]),
  );
  expect([command.code, status.counts]).toEqual([0, { optimal: 1 }]);
});

describe('submit, run again', () => {
  it('queues the models and the manifest whose messages were lost, and uploads nothing', async () => {
    const { run } = workspace({ 'a.sx': TWO_READINGS });
    const submit = (...flags) => run(['submit', 'a.sx', '--batch', 'again', ...flags], SUBMITTER);
    await losingMessages(() => submit(...BUCKETS));
    expect((await submit(...BUCKETS)).stderr).toMatch(/1 model .* no report yet.*--queue-url/);

    const { lines, stderr } = await submit(...WHERE, '--wait', '--timeout', '20', '--json');
    expect(JSON.parse(lines[0])).toMatchObject({ sent: 0, counts: { optimal: 1 } });
    expect(stderr).toMatch(/1 model .* no report yet.*queued again/);
    await summaryBecomes('again', 'complete');
  });

  it('opens a batch again that ended incomplete', async () => {
    const { run } = workspace({ 'a.sx': TWO_READINGS });
    const submit = () => run(['submit', 'a.sx', '--batch', 'late', '--wait', ...WHERE], SUBMITTER);
    await submit();
    await summaryBecomes('late', 'complete');
    const { etag, metadata } = await pipeline.results.head('late/summary.html');
    const incomplete = {
      body: 'closed',
      contentType: 'text/html',
      metadata: { ...metadata, 'simplex-outcome': 'incomplete' },
    };
    expect(await pipeline.results.replace('late/summary.html', etag, incomplete)).toBe(true);

    await submit();
    await summaryBecomes('late', 'complete');
  });
});
