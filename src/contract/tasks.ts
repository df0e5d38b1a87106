// What SolveBatchTask and the task function must agree on.
import { DEAD_LETTER_LANE } from './settings.js';

/** The message with which a state begins to wait. */
export interface TaskRequest {
  readonly taskToken: string;
  readonly key: string;
  /** The upload to wait for. Default: the one that the key holds. */
  readonly uploadId?: string;
}

/** The names under which a state fails. */
export const TASK_ERRORS = {
  /** The key holds nothing, or its manifest was deleted before the batch finished. */
  inputNotFound: 'SimplexBatch.InputNotFound',
  /** The key is not that of a pack or manifest within the prefix, or the file cannot be read. */
  unusableInput: 'SimplexBatch.UnusableInput',
  cancelled: 'SimplexBatch.Cancelled',
  deadlinePassed: 'SimplexBatch.DeadlinePassed',
  /** The batch was closed before its deadline, because the missing reports could never come. */
  incomplete: 'SimplexBatch.Incomplete',
} as const;

/** Where the tokens of waiting states lie in the checkpoint bucket. */
export const TASKS_PREFIX = 'tasks/';

/** Like a dead letter, a message stays in its queue until it is handled, and takes only a few requests. */
export const TASK_LANE = DEAD_LETTER_LANE;
