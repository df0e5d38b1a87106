import { expect, it, onTestFinished } from 'vitest';
import { startTestPipeline } from '../support/test-pipeline.js';

/** `npm run test:node24` names the version that it means to test. */
const version = process.env.SIMPLEX_TEST_NODE ?? process.versions.node;

it(`runs the solver bundle on Node ${version}`, async () => {
  const announce = encodeURIComponent('console.log(JSON.stringify({ node: process.versions.node }))');
  const pipeline = await startTestPipeline({
    variables: { NODE_OPTIONS: `--import data:text/javascript,${announce}` },
  });
  onTestFinished(() => pipeline.stop());
  await pipeline.upload('model.sx', '1 1\n0 -1\n7 1\n');
  expect((await pipeline.report('model.sx')).objective).toBe(7);
  expect(new Set(pipeline.logs().flatMap((line) => line.node ?? []))).toEqual(new Set([version]));
});
