import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { GetQueueAttributesCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { expect, vi } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { s3Store } from '../../src/aws/object-store.js';
import { startLocalPipeline } from '../../src/local/index.js';
import { reportKeys } from '../../src/results/keys.js';
import { recordCalls } from '../infra/aws-calls.js';
import { deniedCalls } from '../infra/policy-check.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 25_000, interval: 25 });

/**
 * A pipeline of its own: embedded, or on the endpoint in SIMPLEX_TEST_ENDPOINT. The handlers' requests pass
 * `intercept(method, path, headers)`, which may delay one, or return an HTTP status to fail it with. Stopping it fails
 * if a handler made a request that its deployed role does not allow, or one that `policies` do not, if they are given.
 */
export async function startTestPipeline({ policies, ...options } = {}) {
  const lines = [];
  const proxy = createServer(async (incoming, outgoing) => {
    const { method, url: path } = incoming;
    const headers = { ...incoming.headers };
    const status =
      (await test.intercept(method, decodeURIComponent(path.split('?')[0]), headers)) ??
      (process.env.SIMPLEX_TEST_ENDPOINT && (await settleConditionalDelete(method, pipeline.endpoint + path, headers)));
    // A refused request is read to its end too, since the record of calls needs its body.
    const refuse = () => outgoing.writeHead(status).end('<Error><Code>InternalError</Code></Error>');
    if (status) return incoming.once('end', refuse).resume();
    const forwarded = request(pipeline.endpoint, { method, path, headers }, (response) =>
      response.pipe(outgoing.writeHead(response.statusCode, response.headers)),
    );
    outgoing.on('close', () => forwarded.destroy());
    incoming.pipe(forwarded).on('error', () => outgoing.destroy());
  }).listen(0, '127.0.0.1');
  const calls = recordCalls(proxy);
  await once(proxy, 'listening');

  const proxyUrl = `http://127.0.0.1:${proxy.address().port}`;
  const pipeline = await startLocalPipeline({
    endpoint: process.env.SIMPLEX_TEST_ENDPOINT,
    prefix: `test-${randomUUID().slice(0, 8)}`,
    concurrency: 2,
    retryDelaySeconds: 0,
    log: (line) => lines.push(line),
    ...options,
    variables: {
      AWS_ENDPOINT_URL: proxyUrl,
      POWERTOOLS_METRICS_DISABLED: 'false',
      ...options.variables,
    },
  });
  const s3 = createS3Client(pipeline.clientConfig);
  const sqs = createSqsClient(pipeline.clientConfig);
  const results = s3Store(s3, pipeline.resultsBucket);

  const test = {
    ...pipeline,
    s3,
    sqs,
    results,
    calls,
    proxy: proxyUrl,
    intercept: () => undefined,
    logs: () => lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line)),
    /** The sum of a metric so far. */
    metric: (name) => test.logs().reduce((sum, line) => sum + (line._aws ? (line[name] ?? 0) : 0), 0),
    upload: (Key, Body, Metadata) =>
      s3.send(new PutObjectCommand({ Bucket: pipeline.inputBucket, Key, Body, Metadata })),
    send: (MessageBody) => sqs.send(new SendMessageCommand({ QueueUrl: pipeline.jobQueue.url, MessageBody })),

    async depth(queue) {
      const AttributeNames = ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'];
      const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl: queue.url, AttributeNames }));
      return AttributeNames.reduce((sum, name) => sum + Number(Attributes[name]), 0);
    },
    /** Looks at the queues in the order in which a job passes them, so that none slips by. */
    drained: (queues = [pipeline.jobQueue, pipeline.heavyQueue, pipeline.deadLetterQueue]) =>
      eventually(async () => {
        for (const queue of queues) expect(await test.depth(queue), queue.url).toBe(0);
      }),

    /** The JSON report with the text report as `text`, once the queues are empty and both are of one run. */
    async report(key) {
      const keys = reportKeys(key);
      await eventually(async () => expect(await results.head(keys.json), lines.slice(-3).join('\n')).toBeDefined());
      await test.drained();
      const read = async (name) => Buffer.from((await results.get(name)).bytes).toString();
      const report = { ...JSON.parse(await read(keys.json)), text: await read(keys.text) };
      expect(report.text).toContain(`Run ${report.run}`);
      return report;
    },

    async stop() {
      s3.destroy();
      sqs.destroy();
      await pipeline.stop();
      proxy.close().closeAllConnections();
      expect(deniedCalls(calls, test, policies)).toEqual([]);
    },
  };
  return test;
}

/**
 * S3 takes `If-Match` on a DELETE, and LocalStack 4.12 answers it with 501. So this tests the condition, and removes it
 * from the headers. It gives S3's status if the condition fails.
 */
async function settleConditionalDelete(method, url, headers) {
  const etag = headers['if-match'];
  if (method !== 'DELETE' || !etag) return undefined;
  delete headers['if-match'];
  const stored = await fetch(url.split('?')[0], { method: 'HEAD' });
  if (!stored.ok) return stored.status;
  return stored.headers.get('etag') === etag ? undefined : 412;
}
