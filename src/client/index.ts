// `simplex-batch/client`: submits models to a running pipeline, and follows them there.
import { fieldsOf } from '../library/arguments.js';
import { wrongArgument } from '../model/wrong-argument.js';
import type { Batch, ConnectOptions, Pipeline } from './api.js';
import { cancel } from './cancel.js';
import { type Deployment, openDeployment } from './deployment.js';
import { nameOfTyped } from './names.js';
import { retry } from './retry.js';
import { decisionsOf, reportOf, rowsOf } from './rows.js';
import { countAll, statusOf } from './status.js';
import { submit } from './submit/submit.js';
import { waitFor } from './wait.js';
import { watch } from './watch.js';

export type { Decision } from '../report/decisions/table.js';
export type * from './api.js';

const CONNECT_OPTIONS: readonly (keyof ConnectOptions)[] = [
  'stack',
  'inputBucket',
  'resultsBucket',
  'queueUrl',
  'inputPrefix',
  'endpoint',
  'region',
  'profile',
  'credentials',
];

/** Finds the pipeline's buckets, and checks that they exist. */
export async function connect(options: ConnectOptions = {}): Promise<Pipeline> {
  fieldsOf(() => 'options', options, CONNECT_OPTIONS);
  const deployment = await openDeployment(options);
  return {
    submit: async (submission) => batchAt(deployment, await submit(deployment, submission)),
    batch: (name) => batchAt(deployment, name),
    close: deployment.close,
  };
}

/** It holds only the name, so each call sees the batch as it is then. */
function batchAt(deployment: Deployment, typed: string): Batch {
  if (typeof typed !== 'string') throw wrongArgument('name', "a batch's name", typed);
  return {
    name: nameOfTyped(typed, deployment),
    wait: (options) => waitFor(deployment, typed, options),
    async status() {
      const now = Date.now();
      const watched = await watch(deployment, typed);
      return statusOf(watched.batch, await countAll(watched), now);
    },
    async *rows() {
      yield* rowsOf(await watch(deployment, typed));
    },
    async *decisions() {
      yield* decisionsOf(await watch(deployment, typed));
    },
    report: async (name) => reportOf(await watch(deployment, typed), name),
    cancel: () => cancel(deployment, typed),
    retry: async () => (await retry(deployment, typed)).keys,
  };
}
