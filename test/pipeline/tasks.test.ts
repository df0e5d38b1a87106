import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { METADATA } from '../../src/contract/settings.js';
import { TASK_ERRORS } from '../../src/contract/tasks.js';
import { publisherToAll } from '../../src/pipeline/events/publisher.js';
import { batchFinishedSchema } from '../../src/pipeline/events/schema.js';
import { taskPublisher } from '../../src/pipeline/events/task-queue.js';
import { createTaskHandler } from '../../src/pipeline/handlers/tasks.js';
import { cancelBatch } from '../../src/results/cancellation.js';
import { MODEL, manifest, memoryBatches, STORED_AT } from '../support/memory-batches.js';
import { packOf } from '../support/memory-packs.js';
import { s3Error } from '../support/memory-store.js';
import { needsTable, pricedModel } from '../support/tables.js';

const PACK = 'm/plans.tgz';
const TABLE = 'm/plan.lp.scenarios.csv';
const MANIFEST = 'm/night/simplex-manifest.json';

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: STORED_AT }));
afterEach(() => void vi.useRealTimers());

function withTasks() {
  const [messages, delayed, events] = [[], [], []];
  /** What each token was told, and the errors that Step Functions gives for some. */
  const [answers, refusals] = [{}, {}];
  const taskQueue = { send: async (body, seconds) => void (seconds ? delayed : messages).push(body) };
  const topic = { publish: async (event) => void events.push(event) };
  const p = memoryBatches({
    inputPrefix: 'm/',
    taskQueue,
    publisher: publisherToAll([topic, taskPublisher(taskQueue)]),
    async answerTask(taskToken, { output, error, cause }) {
      if (refusals[taskToken]) throw s3Error(400, refusals[taskToken]);
      if (answers[taskToken]) throw s3Error(400, 'TaskTimedOut');
      answers[taskToken] = output ? { event: JSON.parse(output) } : { error, ...JSON.parse(cause) };
    },
  });
  const tasks = p.invoker(createTaskHandler);
  const deliver = async (bodies) => expect(await tasks(bodies)).toEqual([]);
  return {
    ...p,
    messages,
    delayed,
    answers,
    refusals,
    tasks,
    deliver,
    lastEvent: () => events.at(-1),
    begin: (taskToken, key, uploadId) => deliver(JSON.stringify({ taskToken, key, uploadId })),
    /** Runs every function until nothing is left to do. */
    async settle() {
      await p.work();
      await p.tick();
      await deliver(messages.splice(0));
    },
  };
}

const uploadOf = {
  [PACK]: async (p) => p.drop(PACK, await packOf(3)),
  async [MANIFEST](p) {
    await p.drop(MANIFEST, manifest(['m/night/a.sx']));
    await p.drop('m/night/a.sx');
  },
};

describe.each([PACK, MANIFEST])('states that wait for %s', (key) => {
  it('all get its event, whether they begin before its end, before that is announced, or long after', async () => {
    const p = withTasks();
    await uploadOf[key](p);
    await p.begin('first', key);
    await p.begin('second', key);
    expect(p.answers).toEqual({});
    await p.work();
    await p.tick();
    await p.begin('meanwhile', key);
    await p.settle();
    expect(p.keysUnder('tasks/')).toEqual([]);
    p.checkpoints.objects.clear();
    await p.begin('later', key);

    const event = { ...p.lastEvent(), status: 'complete', time: expect.any(String) };
    expect(p.answers).toEqual({ first: { event }, second: { event }, meanwhile: { event }, later: { event } });
    expect(batchFinishedSchema.parse(p.answers.later.event)).toEqual(event);
    expect([p.parts, p.delayed]).toEqual([[], []]);
  });

  it("wait for the upload that they name, while the key holds nothing or last night's", async () => {
    const p = withTasks();
    const upload = async (id, count) => {
      const keys = Array.from({ length: count }, (_, at) => `m/night/${at}.sx`);
      for (const model of keys) await p.drop(model);
      await p.drop(key, key === PACK ? await packOf(count) : manifest(keys, { reuse: true }), {
        'simplex-upload-id': id,
      });
      await p.settle();
    };
    await p.begin('early', key, 'tonight');
    await upload('last night', 1);
    await p.begin('late', key, 'tonight');
    await p.begin('any', key);
    expect([Object.keys(p.answers), p.parts, p.delayed]).toEqual([['any'], [], []]);
    await upload('tonight', 2);
    expect(p.answers).toMatchObject({ early: { event: { total: 2 } }, late: { event: { total: 2 } } });
  });

  it('fail if the file was deleted before they began, whatever results it left', async () => {
    const p = withTasks();
    await uploadOf[key](p);
    await p.settle();
    await p.inputs.remove(key);
    await p.begin('t', key);
    expect(p.answers.t.error).toBe(TASK_ERRORS.inputNotFound);
  });

  it('fail if it is cancelled', async () => {
    const p = withTasks();
    await p.drop(key, key === PACK ? await packOf(3) : manifest(['m/night/a.sx']));
    await p.begin('t', key);
    await cancelBatch(p, key === PACK ? PACK : 'm/night');
    vi.setSystemTime(Date.now() + 5000);
    await p.settle();
    expect(p.answers.t).toMatchObject({ error: TASK_ERRORS.cancelled, event: { reason: 'cancelled' } });
  });

  it.each(['before', 'after'])('fail if it proves unreadable %s they begin', async (when) => {
    const p = withTasks();
    const upload = p.upload(key, 'neither JSON nor an archive');
    if (when === 'after') await p.begin('t', key);
    await p.solver(upload);
    await p.settle();
    if (when === 'before') await p.begin('t', key);
    const { error } = p.lastEvent();
    expect(p.answers.t).toMatchObject({ error: TASK_ERRORS.unusableInput, message: error.message ?? error });
  });

  it('fail if there is no such file', async () => {
    const p = withTasks();
    await p.begin('t', key);
    expect(p.answers.t).toEqual({ error: TASK_ERRORS.inputNotFound, message: `There is no s3://in/${key}.` });
  });

  it("start it if S3's event does not come", async () => {
    const p = withTasks();
    await p.drop('m/night/a.sx');
    p.inputs.put(key, key === PACK ? await packOf(3) : manifest(['m/night/a.sx']));
    await p.begin('t', key);
    expect([p.parts.length, p.delayed.length]).toEqual([0, 1]);
    vi.setSystemTime(STORED_AT + 60_000);
    await p.deliver(p.delayed.splice(0));
    await p.settle();
    expect(p.answers.t.event.status).toBe('complete');
    expect(p.delayed).toEqual([]);
  });

  it('get its event although a consumer has deleted the file by then', async () => {
    const p = withTasks();
    await uploadOf[key](p);
    await p.begin('t', key);
    await p.work();
    await p.tick();
    await p.inputs.remove(key);
    await p.settle();
    expect(p.answers.t).toEqual({ event: p.lastEvent() });
  });
});

describe('a state', () => {
  it('waits for the present upload, whatever was said of the one before', async () => {
    const p = withTasks();
    await p.drop(PACK, await packOf(3));
    await p.work();
    await p.drop(PACK, await packOf(5));
    await p.begin('t', PACK);
    await p.deliver(p.messages.splice(0));
    expect(p.answers).toEqual({});
    await p.settle();
    expect(p.answers.t.event.total).toBe(5);
  });

  it("waits for an old table's run on its new model, and leaves that to the model's own event", async () => {
    const p = withTasks();
    await p.drop('m/plan.lp', pricedModel(2));
    await p.drop(TABLE, needsTable(3));
    await p.settle();
    const upload = p.upload('m/plan.lp', pricedModel(5));
    const model = Object.assign(p.inputs.objects.get('m/plan.lp'), { lastModified: new Date().toISOString() });
    await p.begin('t', TABLE);
    expect([p.answers, p.parts]).toEqual([{}, []]);
    await p.solver(upload);
    await p.settle();
    expect(p.answers.t.event).toMatchObject({ counts: { optimal: 3 }, model: { etag: model.etag } });
  });

  it('fails on a table whose model does not come', async () => {
    const p = withTasks();
    p.inputs.put(TABLE, needsTable(3));
    vi.setSystemTime(STORED_AT + 3_600_000);
    await p.begin('t', TABLE);
    await p.settle();
    expect(p.answers.t).toMatchObject({
      error: TASK_ERRORS.unusableInput,
      event: { error: { code: 'missing-model' } },
    });
  });

  it.each([
    ['deadlinePassed', manifest(['m/night/a.sx'], { deadline: new Date(STORED_AT).toISOString() })],
    ['incomplete', manifest([{ key: 'm/night/a.sx', missing: 'the export failed' }])],
  ])('fails with %s', async (name, text) => {
    const p = withTasks();
    await p.drop(MANIFEST, text);
    await p.begin('t', MANIFEST);
    await p.settle();
    expect(p.answers.t).toMatchObject({ error: TASK_ERRORS[name], event: { status: 'incomplete', missing: 1 } });
  });

  it('fails when its manifest is deleted, which has no event', async () => {
    const p = withTasks();
    await p.drop(MANIFEST, manifest(['m/night/a.sx']));
    await p.begin('t', MANIFEST);
    await p.inputs.remove(MANIFEST);
    await p.settle();
    expect(p.answers.t.error).toBe(TASK_ERRORS.inputNotFound);
  });

  it.each([
    ['before', { error: TASK_ERRORS.inputNotFound }],
    ['just after', { event: { status: 'complete', manifest: { uploadId: 'run-1' } } }],
  ])('that names its upload is answered if the manifest is deleted %s its batch ends', async (when, answer) => {
    const p = withTasks();
    await p.begin('named', MANIFEST, 'run-1');
    await p.begin('later', MANIFEST, 'run-2');
    await p.drop(MANIFEST, manifest(['m/night/a.sx']), { [METADATA.uploadId]: 'run-1' });
    if (when === 'just after') await p.drop('m/night/a.sx');
    await p.work();
    await p.tick();
    await p.inputs.remove(MANIFEST);
    await p.settle();
    expect(Object.keys(p.answers)).toEqual(['named']);
    expect(p.answers.named).toMatchObject(answer);
  });

  it.each([
    [MANIFEST, 'deleted'],
    [MANIFEST, 'replaced'],
    [PACK, 'deleted'],
    [PACK, 'replaced'],
  ])('that names its upload fails if %s is %s before the pipeline reads it', async (key, what) => {
    const p = withTasks();
    const body = key === PACK ? await packOf(1) : manifest([]);
    const uploaded = p.upload(key, body, { [METADATA.uploadId]: 'run-1' });
    await p.begin('named', key, 'run-1');
    await p.begin('later', key, 'run-3');
    if (what === 'deleted') await p.inputs.remove(key);
    else await p.drop(key, body, { [METADATA.uploadId]: 'run-2' });
    await p.solver(uploaded);
    await p.settle();
    expect(Object.keys(p.answers)).toEqual(['named']);
    expect(p.answers.named.error).toBe(TASK_ERRORS.inputNotFound);
  });

  it('gets counts for a batch whose summary is of the first release', async () => {
    const p = withTasks();
    await uploadOf[MANIFEST](p);
    await p.settle();
    const page = p.results.objects.get('m/night/summary.html');
    page.metadata = { 'simplex-manifest': page.metadata['simplex-manifest'], 'simplex-outcome': 'complete' };
    await p.begin('t', MANIFEST);
    await p.settle();
    expect(p.answers.t.event.counts).toEqual({ optimal: 1 });
  });

  it.each([
    ['m/a.sx', 'is not the key of an archive'],
    ['plans.tgz', 'must begin with the prefix "m/"'],
    [`m/${'a'.repeat(1024)}.zip`, '1024 bytes at most'],
    [null, 'must be well-formed text'],
    [{ key: PACK }, 'must be well-formed text'],
  ])('refuses the key %j', async (key, message) => {
    const p = withTasks();
    p.inputs.put('m/a.sx', MODEL);
    await p.begin('t', key);
    expect(p.answers.t).toEqual({ error: TASK_ERRORS.unusableInput, message: expect.stringContaining(message) });
  });
});

describe('a token that Step Functions refuses', () => {
  async function twoWaiting(refusal) {
    const p = withTasks();
    await uploadOf[PACK](p);
    for (const token of ['refused', 'other']) await p.begin(token, PACK);
    p.refusals.refused = refusal;
    await p.work();
    return p;
  }

  it.each(['TaskTimedOut', 'TaskDoesNotExist', 'InvalidToken'])('with %s loses no result', async (refusal) => {
    const p = await twoWaiting(refusal);
    await p.settle();
    await p.begin('retried', PACK);
    expect(Object.keys(p.answers)).toEqual(['other', 'retried']);
    expect(p.answers.retried.event.id).toBe(p.lastEvent().id);
    expect(p.keysUnder('tasks/')).toEqual([]);
  });

  it('for any other reason is answered at a later delivery, and holds up no other', async () => {
    const p = await twoWaiting('AccessDeniedException');
    expect(await p.tasks(p.messages)).toEqual([0]);
    expect(Object.keys(p.answers)).toEqual(['other']);
    delete p.refusals.refused;
    await p.settle();
    expect(p.answers.refused.event.status).toBe('complete');
  });
});
