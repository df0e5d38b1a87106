import { vi } from 'vitest';
import { createBatchHandler } from '../../src/pipeline/handlers/batches.js';
import { memoryPipeline } from './memory-pipeline.js';

export const MODEL = '1 1\n0 -1\n7 1\n';
/** When the memory stores say that every object was stored. */
export const STORED_AT = Date.parse('2026-01-01T00:00:00Z');

/** The memory pipeline with its batch function. The test fakes `Date`, and calls `tick` for each scheduled run. */
export function memoryBatches(more) {
  const p = memoryPipeline(more);
  const requests = { count: 0, writes: 0, bytes: 0 };
  const counted = (store) => ({
    list: (...args) => store.list(...args),
    ...Object.fromEntries(
      ['head', 'get', 'getUpTo', 'getRange', 'remove', 'replace'].map((method) => [
        method,
        async (...args) => {
          requests.count++;
          if (method === 'replace') requests.writes++;
          const result = await store[method](...args);
          if (method.startsWith('get')) requests.bytes += result?.size ?? 0;
          return result;
        },
      ]),
    ),
  });
  const keysUnder = (prefix) => [...p.checkpoints.objects.keys()].filter((key) => key.startsWith(prefix));
  const handler = createBatchHandler({
    ...p,
    inputs: counted(p.inputs),
    results: counted(p.results),
    checkpoints: counted(p.checkpoints),
  });

  return {
    ...p,
    requests,
    keysUnder,
    events: () => p.published.filter(({ type }) => type === 'batch-finished'),
    /** Uploads a file and has the solver function take its event. Gives the event. */
    async drop(key, body = MODEL, metadata = {}) {
      const event = p.upload(key, body, metadata);
      await p.solver(event);
      return event;
    },
    /** Delivers the messages that the functions have sent, and those that follow from them. Gives their number. */
    async work(options) {
      let delivered = 0;
      while (p.parts.length + p.queued.length > 0) {
        const [invoke, bodies] =
          p.parts.length > 0 ? [p.solver, p.parts.splice(0, 10)] : [p.heavy, p.queued.splice(0, 1)];
        if ((await invoke(bodies, options)).length > 0) throw new Error('A message failed');
        delivered += bodies.length;
      }
      return delivered;
    },
    /** A run, a minute after the last. Each of its requests takes `msPerRequest` of its time. */
    tick(msPerRequest = 0) {
      vi.setSystemTime(Date.now() + 60_000);
      const before = requests.count;
      return handler({}, { getRemainingTimeInMillis: () => 300_000 - (requests.count - before) * msPerRequest });
    },
  };
}

/** Makes the stores date each object by the faked clock, in whole seconds as S3 does. */
export function withClock(p) {
  for (const { objects } of [p.inputs, p.results]) {
    objects.set = (key, object) => {
      const lastModified = new Date(1000 * Math.floor(Date.now() / 1000)).toISOString();
      return Map.prototype.set.call(objects, key, { ...object, lastModified });
    };
  }
  return p;
}

/** An input is a key, or a whole entry. */
export function manifest(inputs, more = {}) {
  const entries = inputs.map((input) => (typeof input === 'string' ? { key: input } : input));
  return JSON.stringify({ schemaVersion: 1, inputs: entries, ...more });
}
