import { randomUUID } from 'node:crypto';
import { SubscribeCommand } from '@aws-sdk/client-sns';
import * as SQS from '@aws-sdk/client-sqs';
import { createSnsClient } from '../../src/aws/clients.js';

/** Subscribes a new queue to a pipeline's events. Gives a function that returns all its messages so far. */
export async function subscribe({ sqs, clientConfig, eventTopic }, filter) {
  const { QueueUrl } = await sqs.send(new SQS.CreateQueueCommand({ QueueName: `subscriber-${randomUUID()}` }));
  const queue = await sqs.send(new SQS.GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['QueueArn'] }));
  const Attributes = { RawMessageDelivery: 'true', ...(filter && { FilterPolicy: JSON.stringify(filter) }) };
  const sns = createSnsClient(clientConfig);
  await sns.send(
    new SubscribeCommand({ TopicArn: eventTopic, Protocol: 'sqs', Endpoint: queue.Attributes.QueueArn, Attributes }),
  );
  sns.destroy();

  const received = [];
  const request = { QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600, MessageAttributeNames: ['All'] };
  return async () => {
    for (;;) {
      const { Messages = [] } = await sqs.send(new SQS.ReceiveMessageCommand(request));
      if (Messages.length === 0) return [...received];
      for (const { Body, MessageAttributes = {} } of Messages) {
        const attributes = Object.entries(MessageAttributes).map(([name, { StringValue }]) => [name, StringValue]);
        received.push({ body: Body, event: JSON.parse(Body), attributes: Object.fromEntries(attributes) });
      }
    }
  };
}
