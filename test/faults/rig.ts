// A pipeline whose every call passes the injector, and a client that goes round it.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { DeleteObjectCommand, PutBucketNotificationConfigurationCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import {
  CreateQueueCommand,
  DeleteMessageCommand,
  GetQueueAttributesCommand,
  PurgeQueueCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
} from '@aws-sdk/client-sqs';
import { onTestFinished } from 'vitest';
import { createS3Client, createSqsClient } from '../../src/aws/clients.js';
import { s3Store } from '../../src/aws/object-store.js';
import { connect } from '../../src/client/index.js';
import { distFile } from '../../src/local/dist.js';
import { startLocalPipeline } from '../../src/local/index.js';
import { listOpenBatches } from '../../src/pipeline/batch/register.js';
import { notification } from '../support/s3-events.js';
import { subscribe } from '../support/subscriber.js';
import { BATCHES_PREFIX } from './batches.js';
import { startProxy } from './proxy.js';

/** Fewer than on AWS, where a job that always fails would take most of the run to become a dead letter. */
const DELIVERIES = 6;
const LEASE_LOOK_MS = 1500;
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
  const { inputBucket, resultsBucket, jobQueue } = pipeline;
  const { endpoint, region, credentials } = direct;
  const client = await connect({ endpoint, region, credentials, inputBucket, resultsBucket, queueUrl: jobQueue.url });
  onTestFinished(async () => {
    client.close();
    await pipeline.stop();
    for (const each of [s3, sqs]) each.destroy();
    proxy.stop();
    await emulator.stop();
  });

  // The workload sends the events of its files and packs itself, to send them late and twice.
  const Bucket = inputBucket;
  const Filter = { Key: { FilterRules: [{ Name: 'prefix', Value: BATCHES_PREFIX }] } };
  const QueueConfigurations = [{ QueueArn: jobQueue.arn, Events: ['s3:ObjectCreated:*'], Filter }];
  await s3.send(
    new PutBucketNotificationConfigurationCommand({ Bucket, NotificationConfiguration: { QueueConfigurations } }),
  );
  injector.parkingUrl = (await sqs.send(new CreateQueueCommand({ QueueName: 'parking' }))).QueueUrl;

  const [inputs, results, checkpoints] = [inputBucket, resultsBucket, pipeline.checkpointBucket].map((name) =>
    s3Store(s3, name),
  );
  /** The users who are at work. */
  const submitting = [];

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

  /** Waits until the queues are empty and every batch is closed. A batch that never ends fails the test here. */
  async function idle() {
    await Promise.all(submitting.splice(0));
    await until(isIdle);
    let since = Date.now();
    await until(async () => {
      if ((await listOpenBatches(checkpoints)).length === 0) return true;
      if (Date.now() - since < LEASE_LOOK_MS) return false;
      since = Date.now();
      return expireLeases();
    });
  }

  /** Lands every postponed write, and then delivers the messages that were delayed to outlast them. */
  async function landWrites() {
    const QueueUrl = injector.parkingUrl;
    await injector.landWrites();
    while ((await depth({ url: QueueUrl })) > 0) {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      for (const { Body, ReceiptHandle } of Messages) {
        await sqs.send(new SendMessageCommand({ QueueUrl: jobQueue.url, MessageBody: Body }));
        await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
      }
    }
    await idle();
  }

  return {
    timeouts,
    events: await subscribe({ sqs, clientConfig: direct, eventTopic: pipeline.eventTopic }),
    proxyErrors: proxy.errors,
    inputs,
    results,
    landWrites,
    submit(batch) {
      const submission = batch.run(client);
      // A fault is thrown by `idle`.
      submission.catch(() => {});
      submitting.push(submission);
    },
    revive: (batch) => batch.revive(client),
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
    retry: () => client.batch(`s3://${inputBucket}/`).retry(),
    backlogBelow: (most) => until(async () => (await depth(pipeline.jobQueue)) < most),
    idle,
  };
}
