// What each function may do, besides receiving from its queue and writing to its log.
import { ArnFormat, Stack } from 'aws-cdk-lib';
import type { PolicyStatement } from 'aws-cdk-lib/aws-iam';
import { BATCHES_PREFIX, OPEN_BATCHES_PREFIX, PACKS_PREFIX, TABLES_PREFIX } from '../src/contract/batch-limits.js';
import { ATTEMPTS_PREFIX } from '../src/contract/settings.js';
import { TASKS_PREFIX } from '../src/contract/tasks.js';
import { allow, folderAccess, keyUse, sendTo } from './permissions.js';
import type { SimplexBatchProps } from './props.js';
import type { Storage } from './storage.js';

/** No pattern matches a pack's head or summary.html, which are never deleted. */
const EARLIER_RESULTS = ['*.jsonl.gz', '*.txt', '*.json', '*.parquet', '*decisions.csv', '*summary.csv'];

export function functionPermissions(
  storage: Storage,
  props: SimplexBatchProps,
): Record<'solver' | 'heavy' | 'deadLetters' | 'batches', PolicyStatement[]> {
  const { input, resultsBucket, checkpointBucket, jobQueue, heavyQueue } = storage;
  const { eventBus } = props;
  // Every function reads inputs, reads and writes results, and publishes events. They differ in their use of the
  // checkpoint bucket. Emulators ignore IAM, so the integration tests check each request against these policies.
  const reporting = [
    ...folderAccess(input),
    // This also allows writing under the company's key, which the checkpoint bucket needs too.
    ...folderAccess({ bucket: resultsBucket }, 's3:PutObject'),
    allow(['sns:Publish'], storage.eventTopic.topicArn),
    ...keyUse(props.encryptionKey, 'write', 'sns'),
    ...(eventBus ? [allow(['events:PutEvents'], eventBus.eventBusArn)] : []),
    // Ending a batch or a pack removes what an earlier run left, and a job on a replaced pack takes its own file away.
    allow(['s3:DeleteObject'], ...EARLIER_RESULTS.map((keys) => resultsBucket.arnForObjects(keys))),
    // A summary is uploaded as it is made, in parts if it is large. They are discarded if the upload fails.
    allow(['s3:AbortMultipartUpload'], resultsBucket.arnForObjects('*')),
  ];
  // The batch function follows every batch. The two solving functions open those of packs, and finish small ones.
  const following = [
    allow(
      ['s3:GetObject', 's3:PutObject', 's3:DeleteObject'],
      ...[BATCHES_PREFIX, PACKS_PREFIX].map((prefix) => checkpointBucket.arnForObjects(`${prefix}*`)),
    ),
    allow(['s3:ListBucket'], checkpointBucket.bucketArn),
  ];

  return {
    // It saves the checkpoints of slow jobs, but never reads one.
    solver: [
      ...reporting,
      ...following,
      allow(['s3:PutObject'], checkpointBucket.arnForObjects('*')),
      allow(['s3:GetObject', 's3:DeleteObject'], checkpointBucket.arnForObjects(`${ATTEMPTS_PREFIX}*`)),
      allow(['s3:GetObject'], checkpointBucket.arnForObjects(`${TABLES_PREFIX}*`)),
      ...sendTo(jobQueue, heavyQueue),
    ],
    heavy: [
      ...reporting,
      ...following,
      ...folderAccess({ bucket: checkpointBucket }, 's3:PutObject', 's3:DeleteObject'),
      ...sendTo(jobQueue, heavyQueue),
    ],
    // It writes a batch's marker if the solver function could not, reads the names of a part's members, and asks
    // for a pack that it has ended to be tidied.
    deadLetters: [
      ...reporting,
      allow(['s3:PutObject'], checkpointBucket.arnForObjects(`${OPEN_BATCHES_PREFIX}*`)),
      allow(['s3:GetObject'], checkpointBucket.arnForObjects(`${PACKS_PREFIX}*`)),
      allow(['s3:ListBucket'], checkpointBucket.bucketArn),
      ...sendTo(jobQueue),
    ],
    batches: [...reporting, ...following],
  };
}

export function taskPermissions(storage: Storage): PolicyStatement[] {
  const { input, resultsBucket, checkpointBucket, jobQueue } = storage;
  // Naming the state machines would make a cycle with any in another stack. The wildcard is harmless, since
  // the function can answer only a state whose token it was sent.
  const stateMachines = Stack.of(storage).formatArn({
    service: 'states',
    resource: 'stateMachine',
    resourceName: '*',
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  return [
    ...folderAccess(input),
    ...folderAccess({ bucket: resultsBucket }),
    ...folderAccess({ bucket: checkpointBucket, prefix: TASKS_PREFIX }, 's3:PutObject', 's3:DeleteObject'),
    ...folderAccess({ bucket: checkpointBucket, prefix: BATCHES_PREFIX }, 's3:DeleteObject'),
    ...sendTo(jobQueue),
    allow(['states:SendTaskSuccess', 'states:SendTaskFailure'], stateMachines),
  ];
}
