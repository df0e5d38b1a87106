// The states that wait for a batch. Each has one object in the checkpoint bucket, which holds its task token.

import pMap from 'p-map';
import type { ObjectStore } from '../../aws/object-store.js';
import type { AnswerTask } from '../../aws/step-functions.js';
import type { Telemetry } from '../../aws/telemetry.js';
import { TASKS_PREFIX, type TaskRequest } from '../../contract/tasks.js';
import { sha256Hex } from '../../results/digest.js';
import { ensureStored, load, save } from '../../results/stored-json.js';
import type { Outcome } from './outcome.js';

export interface Answering extends Pick<Telemetry, 'logger'> {
  readonly checkpoints: ObjectStore;
  readonly answerTask: AnswerTask;
}

/** The state has timed out, its execution was stopped, or it has its answer already. */
const NO_LONGER_WAITING = ['TaskTimedOut', 'TaskDoesNotExist', 'InvalidToken'];

const AT_ONCE = { concurrency: 10 };

const folderOf = (key: string): string => `${TASKS_PREFIX}${sha256Hex(key)}/`;

interface Request extends TaskRequest {
  /** The key held the named upload when the state began. */
  readonly wasStored?: boolean;
}

export async function addWaiting(checkpoints: ObjectStore, { key, ...stored }: Request): Promise<void> {
  const name = `${folderOf(key)}${sha256Hex(stored.taskToken)}.json`;
  await ensureStored(checkpoints, name, save(checkpoints, name, undefined, stored));
}

interface Waiting extends Request {
  /** Of its object. */
  readonly name: string;
}

export async function listWaiting(checkpoints: ObjectStore, key: string): Promise<Waiting[]> {
  async function loadWaiting({ key: name }: { readonly key: string }): Promise<Waiting[]> {
    const { value } = await load<Request>(checkpoints, name);
    return value ? [{ ...value, key, name }] : [];
  }
  return (await pMap(checkpoints.list(folderOf(key)), loadWaiting, AT_ONCE)).flat();
}

/** A token is deleted only once it is answered. One that cannot be answered does not hold up the others. */
export async function answerAll(to: Answering, waiting: readonly Waiting[], outcome: Outcome): Promise<void> {
  async function answerStored(one: Waiting): Promise<void> {
    await answer(to, one, outcome);
    await to.checkpoints.remove(one.name);
  }
  await pMap(waiting, answerStored, { ...AT_ONCE, stopOnError: false });
}

export async function answer(
  { answerTask, logger }: Answering,
  { key, taskToken }: TaskRequest,
  { error, message, event }: Outcome,
): Promise<void> {
  try {
    await answerTask(
      taskToken,
      error ? { error, cause: JSON.stringify({ message, event }) } : { output: JSON.stringify(event) },
    );
    logger.info('Task answered', { key, reason: error });
  } catch (fault) {
    const { name } = fault as Error;
    if (!NO_LONGER_WAITING.includes(name)) throw fault;
    logger.info('The task no longer waits', { key, reason: name });
  }
}
