import { setImmediate as settle } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { reconcile } from '../../src/results/reconcile.js';
import { memoryStore } from '../support/memory-store.js';

const KEY = 'a.sx';
const describeUpload = (input) => (input ? `${input.bytes}${input.options ?? ''}` : 'deleted');

function reportsFor(input) {
  const about = describeUpload(input);
  const json = JSON.stringify({ about, serial: input && Number(input.sha256) }, null, 2);
  return { status: input ? 'optimal' : 'failed', text: rebuildText(json), json };
}

const rebuildText = (json) => `${JSON.parse(json).about}\n`;

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => vi.useRealTimers());

function world() {
  const stores = { inputs: memoryStore(), results: memoryStore() };
  let sequence = 13;
  return {
    ...stores,
    upload(body, metadata) {
      vi.advanceTimersByTime(1);
      // The digest is no part of an upload's identity, so it can carry the serial number to `reportsFor`.
      const etag = stores.inputs.put(KEY, body, { ...metadata, 'simplex-content-sha256': String(++sequence) });
      stores.inputs.objects.get(KEY).serial = sequence;
      return { key: KEY, etag, sequencer: sequence.toString(16), uploadedAt: Date.now() };
    },
    /** The serial numbers of the newest upload, and of the one that the JSON report describes. */
    newestSerial: () => sequence,
    reportedSerial: () => JSON.parse(stores.results.text(`${KEY}.json`) ?? '{}').serial,
    run: (event, task = {}) => reconcile(stores, { event, redelivered: false, reportsFor, rebuildText, ...task }),
    /** What the reports are about, having checked that they belong together. */
    about() {
      const { about, run } = JSON.parse(stores.results.text(`${KEY}.json`));
      expect(stores.results.text(`${KEY}.txt`)).toBe(`${about}\n\nRun ${run}\n`);
      return about;
    },
  };
}

describe('reconcile', () => {
  it('costs a new key one read and two writes, JSON last', async () => {
    const w = world();
    const calls = [];
    const spy = (store) =>
      new Proxy(store, {
        get:
          (_, method) =>
          (...args) => {
            calls.push(`${method} ${args[0]}`);
            return store[method](...args);
          },
      });
    await reconcile({ inputs: spy(w.inputs), results: spy(w.results) }, { event: w.upload('U'), reportsFor });
    expect(calls).toEqual(['getUpTo a.sx', 'replace a.sx.txt', 'replace a.sx.json']);
  });

  it('leaves the reports untouched for a duplicate or an older event', async () => {
    const w = world();
    const [older, newer] = [w.upload('U'), w.upload('V')];
    await w.run(newer);
    const before = new Map(w.results.objects);
    for (const event of [newer, older]) expect(await w.run(event)).toMatchObject({ status: 'optimal', isNew: false });
    expect(w.results.objects).toEqual(before);
  });

  it('takes the same bytes with other options, in the same second, for another upload', async () => {
    const w = world();
    await w.run(w.upload('U'));
    await w.run(w.upload('U', { 'simplex-options': '-i' }));
    expect(w.about()).toBe('U-i');
  });

  it('voids a pending write for V when U, V and U are uploaded within one second', async () => {
    const w = world();
    await w.run(w.upload('U'));
    let overtaken = false;
    const replace = async (key, etag, object) => {
      if (etag && !overtaken) {
        overtaken = true;
        await w.run(w.upload('U'));
      }
      return w.results.replace(key, etag, object);
    };
    await reconcile({ inputs: w.inputs, results: { ...w.results, replace } }, { event: w.upload('V'), reportsFor });
    expect(w.about()).toBe('U');
  });

  it('keeps the reports of a model that is deleted after it was solved', async () => {
    const w = world();
    const event = w.upload('U');
    await w.run(event);
    w.inputs.objects.clear();
    await w.run(event, { redelivered: true });
    expect(w.about()).toBe('U');
  });

  it("does not let an older upload's reports pass for one that was deleted unread", async () => {
    const w = world();
    await w.run(w.upload('U'));
    const event = w.upload('V');
    w.inputs.objects.clear();
    await w.run(event);
    expect(w.about()).toBe('deleted');
  });

  it('tries a failed job again', async () => {
    const w = world();
    const event = w.upload('U');
    await w.run(event, { reportsFor: (input) => ({ ...reportsFor(input), status: 'failed' }) });
    expect(await w.run(event)).toMatchObject({ status: 'optimal', isNew: true });
  });

  it('ends with the newest upload in every seeded interleaving, with kills and late writes', async () => {
    for (let seed = 1; seed <= 2000; seed++) {
      const w = await interleave(seed);
      try {
        const about = w.about();
        expect(w.destroyed, 'a report on the newest upload gave way to a worse one').toBe(false);
        if (w.inputs.objects.has(KEY)) expect(about).toBe(w.newest);
        // Of a deleted upload only its bytes are known, from its event.
        else if (!w.mayBeStale) expect(['deleted', w.newest[0], `${w.newest[0]}-i`]).toContain(about);
      } catch (cause) {
        throw new Error(`Seed ${seed}`, { cause });
      }
    }
  });
});

/** Runs uploads, deliveries and single store calls in a random order, until nothing is left to do. */
async function interleave(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const w = world();
  const steps = [];
  // Each step is due after a delay with a long tail, so that some come very late.
  let now = 0;
  const later = (step, scale = 1) => steps.push({ step, due: now + scale / (random() + 0.002) ** 1.2 });
  let kills = 4;
  // A tidy consumer deletes the input as soon as it sees the report on the newest upload.
  const isTidy = random() < 0.5;
  let mayBeDestroyed = false;
  w.destroyed = false;

  /**
   * The two cases that no handler can decide, because uploads landed while its read was under way: the read found the
   * event's own bytes uploaded once more, or it found other bytes, which were replaced before its answer arrived.
   */
  function noteRead(event, input, newestWhenAsked) {
    if (input?.etag === event.etag) mayBeDestroyed ||= input.serial > newestWhenAsked + 1;
    else if (input) w.mayBeStale ||= w.newestSerial() > input.serial;
  }

  function deliver(event, redelivered) {
    let dead = false;
    const gate = (store, method) => {
      return (...args) =>
        new Promise((resolve) => {
          if (dead) return;
          const newestWhenAsked = w.newestSerial();
          if (kills > 0 && random() < 0.08) {
            kills--;
            dead = true;
            later(() => deliver(event, true));
          }
          // A request that was sent takes effect even if its sender has died.
          later(
            async () => {
              const result = await store[method](...args);
              if (dead) return;
              later(() => {
                if (method === 'getUpTo') noteRead(event, result, newestWhenAsked);
                resolve(result);
              }, 0.3);
            },
            dead ? 30 : 1,
          );
        });
    };
    const gated = (store) =>
      Object.fromEntries(['head', 'get', 'getUpTo', 'replace'].map((name) => [name, gate(store, name)]));
    reconcile(
      { inputs: gated(w.inputs), results: gated(w.results) },
      { event, redelivered, reportsFor, rebuildText },
    ).catch((error) => {
      expect(error.message).toContain('kept changing');
      later(() => deliver(event, true));
    });
  }

  for (let count = 1 + Math.floor(random() * 4); count > 0; count--) {
    later(() => {
      const event = w.upload(random() < 0.5 ? 'U' : 'V', random() < 0.2 ? { 'simplex-options': '-i' } : {});
      const { bytes, metadata } = w.inputs.objects.get(KEY);
      w.newest = describeUpload({ bytes, options: metadata['simplex-options'] });
      do later(() => deliver(event, false));
      while (random() < 0.3);
      if (random() < 0.15) later(() => w.inputs.objects.clear(), 5);
    }, 20);
  }
  while (steps.length > 0) {
    const { step, due } = steps.sort((a, b) => b.due - a.due).pop();
    now = due;
    const newest = w.newestSerial();
    const wasGood = w.reportedSerial() === newest;
    await step();
    await settle();
    if (w.newestSerial() !== newest) continue;
    if (isTidy && w.reportedSerial() === newest) w.inputs.objects.clear();
    if (wasGood && w.reportedSerial() === undefined && !mayBeDestroyed) w.destroyed = true;
  }
  return w;
}
