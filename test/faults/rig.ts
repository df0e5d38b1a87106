// A pipeline whose every call passes the injector, and a client that goes round it.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DeleteObjectCommand, PutBucketNotificationConfigurationCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { GetQueueAttributesCommand, PurgeQueueCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { onTestFinished, vi } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { s3Store } from '../../src/aws/object-store.js';
import { runRetry } from '../../src/client/retry.js';
import { distFile } from '../../src/local/dist.js';
import { startLocalPipeline } from '../../src/local/index.js';
import { listOpenBatches } from '../../src/pipeline/batch/register.js';
import { notification } from '../support/s3-events.js';
import { subscribe } from '../support/subscriber.js';
import { startProxy } from './proxy.js';

/** Fewer than on AWS, where a job that always fails would take most of the run to become a dead letter. */
const DELIVERIES = 6;
const DEPTHS = ['', 'NotVisible', 'Delayed'].map((kind) => `ApproximateNumberOfMessages${kind}`);

export async function startRig(injector, signal) {
  const { startEmulator } = await import(pathToFileURL(distFile('local/emulator.js')).href);
  const emulator = await startEmulator(0, 'us-east-1');
  const proxy = await startProxy(emulator.endpoint, injector.handle);
  const timeouts = [];
  const pipeline = await startLocalPipeline({
    endpoint: proxy.endpoint,
    concurrency: 3,
    retryDelaySeconds: 0,
    solver: { maxReceiveCount: DELIVERIES },
    heavy: { maxReceiveCount: DELIVERIES },
    variables: { NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL('preload.cjs', import.meta.url)))}` },
    log: (line) => /timed out after \d+ s/.test(line) && timeouts.push(line),
  });
  const direct = { ...pipeline.clientConfig, endpoint: emulator.endpoint };
  const [s3, sqs] = [createS3Client(direct), createSqsClient(direct)];
  onTestFinished(async () => {
    await pipeline.stop();
    for (const client of [s3, sqs]) client.destroy();
    proxy.stop();
    await emulator.stop();
  });

  // The workload sends the events itself, to send them late and twice.
  const Bucket = pipeline.inputBucket;
  await s3.send(new PutBucketNotificationConfigurationCommand({ Bucket, NotificationConfiguration: {} }));

  const [results, checkpoints] = [pipeline.resultsBucket, pipeline.checkpointBucket].map((name) => s3Store(s3, name));

  async function depth({ url }) {
    const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl: url, AttributeNames: DEPTHS }));
    return DEPTHS.reduce((sum, name) => sum + Number(Attributes[name]), 0);
  }

  async function until(condition) {
    while (!(await condition())) await sleep(100, undefined, { signal });
  }

  async function isIdle() {
    const { calls } = injector;
    // In the order in which a message moves, so that none slips between two looks.
    for (const queue of [pipeline.jobQueue, pipeline.heavyQueue, pipeline.deadLetterQueue]) {
      if (injector.pending > 0 || (await depth(queue)) > 0) return false;
    }
    return injector.calls === calls;
  }

  /** A function that dies with a batch's lease holds it for minutes. Here a lease ends after the second look at it. */
  const leases = new Set();
  async function expireLeases() {
    for await (const { key, etag } of checkpoints.list('batches/state/')) {
      const { leasedUntil, ...state } = JSON.parse(Buffer.from((await checkpoints.get(key))?.bytes ?? '{}'));
      if (!leasedUntil || !leases.has(etag)) leases.add(etag);
      else await checkpoints.replace(key, etag, { body: JSON.stringify(state), contentType: 'application/json' });
    }
  }

  /** Waits until the queues are empty and every batch is closed. */
  async function idle() {
    await until(isIdle);
    while (await hasOpenBatch()) {
      await expireLeases();
      await sleep(1500, undefined, { signal });
    }
  }

  /** The batch of a pack whose own job was given up does not count, since it stays open until the pack is retried. */
  async function hasOpenBatch() {
    for (const { markers } of await listOpenBatches(checkpoints)) {
      const { manifestKey } = JSON.parse(Buffer.from((await checkpoints.get(markers[0]))?.bytes ?? '{}'));
      if ((await results.head(`${manifestKey}.json`))?.metadata['simplex-status'] !== 'failed') return true;
    }
    return false;
  }

  return {
    timeouts,
    events: await subscribe({ sqs, clientConfig: direct, eventTopic: pipeline.eventTopic }),
    proxyErrors: proxy.errors,
    results,
    async upload({ key }, upload) {
      await s3.send(new PutObjectCommand({ Bucket, Key: key, Body: upload.bytes }));
      upload.eventTime = new Date().toISOString();
    },
    delete: ({ key }) => s3.send(new DeleteObjectCommand({ Bucket, Key: key })),
    event({ key }, { eTag, sequencer, eventTime, bytes }, DelaySeconds = 0) {
      const MessageBody = notification(Bucket, { key, eTag, sequencer, eventTime, size: bytes.length });
      return sqs.send(new SendMessageCommand({ QueueUrl: pipeline.jobQueue.url, MessageBody, DelaySeconds }));
    },
    purge: () => sqs.send(new PurgeQueueCommand({ QueueUrl: pipeline.jobQueue.url })),
    /** Runs `simplex-batch retry` on the whole bucket, without its list of keys. */
    async retry() {
      const { inputBucket, resultsBucket, jobQueue } = pipeline;
      const options = { inputBucket, resultsBucket, queueUrl: jobQueue.url, region: direct.region };
      const output = vi.spyOn(process.stdout, 'write').mockImplementation((_text, written) => written?.() ?? true);
      await runRetry('', { ...options, endpointUrl: direct.endpoint }).finally(() => output.mockRestore());
    },
    backlogBelow: (most) => until(async () => (await depth(pipeline.jobQueue)) < most),
    idle,
  };
}
