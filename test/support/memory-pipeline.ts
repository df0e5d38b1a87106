import { Logger } from '@aws-lambda-powertools/logger';
import { onTestFinished, vi } from 'vitest';
import { createDeadLetterHandler } from '../../src/pipeline/handlers/dead-letters.js';
import { createHeavyHandler } from '../../src/pipeline/handlers/heavy.js';
import { createSolverHandler } from '../../src/pipeline/handlers/solver.js';
import { cancellationCheck } from '../../src/results/cancellation.js';
import { memoryStore } from './memory-store.js';
import { notification } from './s3-events.js';

/** The three handlers in this process, over stores in memory. The test delivers each message itself. */
export function memoryPipeline(more = {}) {
  const queued = [];
  /** The messages that the functions sent to the job queue. */
  const parts = [];
  const results = memoryStore();
  const inputs = memoryStore();
  /** Those that are to come later, each with its delay. */
  const delayed = [];
  const published = [];
  const metrics = {};
  /** For how many seconds each message was last hidden, by its id. */
  const hidden = new Map();
  const dependencies = {
    inputBucket: 'in',
    resultsBucket: 'out',
    publisher: { publish: async (event) => void published.push(JSON.parse(JSON.stringify(event))) },
    inputs,
    isCancelled: cancellationCheck({ inputs, results }, more.inputPrefix),
    results,
    checkpoints: memoryStore(),
    jobQueue: { send: async (body, seconds) => void (seconds ? delayed.push({ body, seconds }) : parts.push(body)) },
    heavyQueue: { send: async (body) => void queued.push(body) },
    sourceQueue: {
      async hide(records, secondsFor) {
        for (const record of records) hidden.set(record.messageId, secondsFor(record));
      },
    },
    logger: new Logger({ logLevel: 'SILENT' }),
    measure(name, value = 1) {
      metrics[name] = (metrics[name] ?? 0) + value;
    },
    ...more,
  };
  let sequence = 0;

  /** Delivers one message or several, each a body or `{ body, id, count }`. Gives the positions of those that failed. */
  function invoker(create) {
    return async (bodies, { count = 1, seconds = 120, memoryLimitInMB, sent, id = `m${++sequence}` } = {}) => {
      const Records = [bodies].flat().map((message, index) => ({
        messageId: message.id ?? `${id}-${index}`,
        body: message.body ?? message,
        attributes: {
          ApproximateReceiveCount: String(message.count ?? count),
          SentTimestamp: sent && String(Date.parse(sent)),
        },
      }));
      const getRemainingTimeInMillis = () => 1000 * (typeof seconds === 'function' ? seconds() : seconds);
      const { batchItemFailures } = await create(dependencies)(
        { Records },
        { getRemainingTimeInMillis, memoryLimitInMB },
      );
      const failed = batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
      return Records.flatMap(({ messageId }, index) => (failed.includes(messageId) ? [index] : []));
    };
  }

  const heavy = invoker(createHeavyHandler);
  return {
    ...dependencies,
    queued,
    parts,
    delayed,
    published,
    metrics,
    hidden,
    solver: invoker(createSolverHandler),
    heavy,
    invoker,
    deadLetters: invoker(createDeadLetterHandler),
    /** Gives the body of the upload's event. */
    upload(key, body, metadata) {
      const eTag = dependencies.inputs.put(key, body, metadata);
      return notification('in', { key, eTag, sequencer: (++sequence).toString(16) });
    },
    /** Runs the heavy function until its queue is empty, and counts the invocations. */
    async drain(options) {
      let invocations = 0;
      for (; queued.length > 0; invocations++) {
        if (invocations === 100) throw new Error('The chain does not end');
        if ((await heavy(queued.shift(), options)).length > 0) throw new Error('A heavy message failed');
      }
      return invocations;
    },
    report(key) {
      const json = dependencies.results.text(`${key}.json`);
      return json && { ...JSON.parse(json), text: dependencies.results.text(`${key}.txt`) };
    },
  };
}

/** Makes each reading of the solver's clock take a second, so that a time limit is a count of iterations. */
export function useSteppingClock() {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
}

/**
 * An LP file that takes an iteration or more for each variable: the largest sum of `size` variables, where each two
 * neighbours round a ring add up to 2 at most. Adding the rows shows that `size` is a bound, and all ones reach it.
 */
export function ringModel(size) {
  const names = Array.from({ length: size }, (_, index) => `x${index}`);
  const rows = names.map((name, index) => ` r${index}: ${name} + ${names[(index + 1) % size]} <= 2`);
  return ['Maximize', ` sum: ${names.join(' + ')}`, 'Subject To', ...rows, 'End', ''].join('\n');
}
