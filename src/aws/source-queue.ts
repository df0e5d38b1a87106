// The queue that a function's messages came from.
import { ChangeMessageVisibilityBatchCommand, type SQSClient } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';

export interface SourceQueue {
  /** Sets how many seconds from now each of an invocation's messages returns, unless it is deleted first. */
  hide(messages: readonly SQSRecord[], secondsFor: (message: SQSRecord) => number): Promise<void>;
}

/** A message names its queue by ARN. That queue's URL differs only in the name from any other in the same pipeline. */
export function sqsSourceQueue(sqs: SQSClient, otherQueueUrl: string): SourceQueue {
  return {
    async hide(messages, secondsFor) {
      const name = messages[0]?.eventSourceARN.split(':').at(-1);
      if (!name) return;
      const Entries = messages.map((message, index) => ({
        Id: String(index),
        ReceiptHandle: message.receiptHandle,
        VisibilityTimeout: secondsFor(message),
      }));
      const QueueUrl = otherQueueUrl.replace(/[^/]*$/, name);
      const { Failed: [failed] = [] } = await sqs.send(new ChangeMessageVisibilityBatchCommand({ QueueUrl, Entries }));
      if (failed) throw new Error(`${failed.Code}: ${failed.Message}`);
    },
  };
}
