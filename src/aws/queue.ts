import { SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';

export interface Queue {
  /** However many messages share a `group`, SQS does not let them hold up the others. It has 128 ASCII characters at most. */
  send(body: string, delaySeconds?: number, group?: string): Promise<void>;
}

export function sqsQueue(sqs: SQSClient, url: string): Queue {
  return {
    async send(body, DelaySeconds, MessageGroupId) {
      await sqs.send(new SendMessageCommand({ QueueUrl: url, MessageBody: body, DelaySeconds, MessageGroupId }));
    },
  };
}

export function messageBody(message: object): string {
  // SQS refuses U+FFFE and U+FFFF, which a key may hold.
  return JSON.stringify(message).replace(
    /[\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16)}`,
  );
}
