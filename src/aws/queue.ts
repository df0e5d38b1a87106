import { SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';

export interface Queue {
  send(body: string, delaySeconds?: number): Promise<void>;
}

export function sqsQueue(sqs: SQSClient, url: string): Queue {
  return {
    async send(body, DelaySeconds) {
      await sqs.send(new SendMessageCommand({ QueueUrl: url, MessageBody: body, DelaySeconds }));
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
