import { expect, it, onTestFinished } from 'vitest';
import { encodeBrief } from '../../src/results/stored-brief.js';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';
import { startTestPipeline } from '../support/test-pipeline.js';

it('retry runs the failed jobs of one batch again, and no others', async () => {
  const pipeline = await startTestPipeline();
  onTestFinished(() => pipeline.stop());
  const failed = ['night/a+b 100%.sx', 'night2/a.sx'];
  for (const key of [...failed, 'night/good.sx']) await pipeline.upload(key, TWO_READINGS);
  const good = await pipeline.report('night/good.sx');
  for (const key of failed) {
    await pipeline.report(key);
    for (const name of [`${key}.txt`, `${key}.json`]) {
      const { etag, metadata } = await pipeline.results.head(name);
      const failure = { 'simplex-status': 'failed', 'simplex-brief': encodeBrief({ status: 'failed', warnings: 0 }) };
      const marked = { body: '{}', contentType: 'text/plain', metadata: { ...metadata, ...failure } };
      await pipeline.results.replace(name, etag, marked);
    }
  }
  const { run } = workspace();
  const { inputBucket, resultsBucket, endpoint, jobQueue } = pipeline;
  const where = ['--input-bucket', inputBucket, '--results-bucket', resultsBucket, '--endpoint-url', endpoint];

  expect((await run(['retry', '--dry-run', ...where])).lines).toEqual(failed.map((key) => `failed         ${key}`));
  expect(await run(['retry', ...where])).toMatchObject({ code: 2, stderr: expect.stringContaining('--queue-url') });
  where.push('--queue-url', jobQueue.url);
  expect(await run(['retry', 'nihgt', ...where])).toMatchObject({ code: 1, lines: [] });
  expect(await run(['retry', 'night', ...where])).toMatchObject({ code: 0, lines: [`queued         ${failed[0]}`] });

  expect(await pipeline.report(failed[0])).toMatchObject({ status: 'optimal', objective: 4 });
  expect((await pipeline.report('night/good.sx')).run).toBe(good.run);
  expect((await pipeline.results.head(`${failed[1]}.json`)).metadata['simplex-status']).toBe('failed');
});
