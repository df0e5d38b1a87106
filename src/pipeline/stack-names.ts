// How the command line finds what the CDK app deployed. Imports nothing, so that infra/ may import it.

/** The compute stack's name. The data stack's is the same with `Data` after it. */
export const DEFAULT_STACK_NAME = 'SimplexBatch';

export const STACK_OUTPUTS = {
  inputBucket: 'InputBucketName',
  resultsBucket: 'ResultsBucketName',
  jobQueue: 'JobQueueUrl',
  deadLetterQueue: 'DeadLetterQueueUrl',
  solverFunction: 'SolverFunctionName',
} as const;
