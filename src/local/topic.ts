// The topic that the data stack makes on AWS, made through the service API.
import { CreateTopicCommand } from '@aws-sdk/client-sns';
import { type ClientConfig, createSnsClient } from '../aws/clients.js';

/** Returns the topic's ARN. */
export async function createTopic(config: ClientConfig, name: string): Promise<string> {
  const sns = createSnsClient(config);
  try {
    const { TopicArn } = await sns.send(new CreateTopicCommand({ Name: name }));
    if (!TopicArn) throw new Error(`The endpoint gave no ARN for the topic ${name}`);
    return TopicArn;
  } finally {
    sns.destroy();
  }
}
