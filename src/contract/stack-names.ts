// The names by which the command line finds what the CDK app deployed.

/** The compute stack's name. The data stack's is the same with `Data` after it. */
export const DEFAULT_STACK_NAME = 'SimplexBatch';

export const STACK_OUTPUTS = {
  inputBucket: 'InputBucketName',
  inputPrefix: 'InputPrefix',
  resultsBucket: 'ResultsBucketName',
  checkpointBucket: 'CheckpointBucketName',
  jobQueue: 'JobQueueUrl',
  heavyQueue: 'HeavyQueueUrl',
  deadLetterQueue: 'DeadLetterQueueUrl',
  solverFunction: 'SolverFunctionName',
  heavyFunction: 'HeavyFunctionName',
  deadLetterFunction: 'DeadLetterFunctionName',
  batchFunction: 'BatchFunctionName',
  eventTopic: 'EventTopicArn',
  alarmTopic: 'AlarmTopicArn',
  dashboard: 'DashboardName',
  submitterPolicy: 'SubmitterPolicyArn',
  readerPolicy: 'ReaderPolicyArn',
} as const;
