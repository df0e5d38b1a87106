// Publishes events to SNS, encoded so that it accepts them whatever characters the S3 keys contain.

import { PublishCommand, type SNSClient } from '@aws-sdk/client-sns';
import { escapeCharacter } from '../../report/layout.js';
import type { PipelineEvent } from './schema.js';

export interface Publisher {
  /**
   * Rejects if a destination did not accept the event. Let the error fail the queue message: its redelivery publishes
   * again, which is how every event is sent at least once.
   */
  publish(event: PipelineEvent): Promise<void>;
}

/** Each destination gets the event even if another refuses it. */
export function publisherToAll(publishers: readonly Publisher[]): Publisher {
  return {
    async publish(event) {
      const results = await Promise.allSettled(publishers.map((publisher) => publisher.publish(event)));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    },
  };
}

export function snsPublisher(sns: SNSClient, topicArn: string): Publisher {
  return {
    async publish(event) {
      const attributes = Object.entries(attributesOf(event)).map(([name, StringValue]) => [
        name,
        { DataType: 'String', StringValue },
      ]);
      const message = { Message: asciiJson(event), MessageAttributes: Object.fromEntries(attributes) };
      await sns.send(new PublishCommand({ TopicArn: topicArn, ...message }));
    },
  };
}

/**
 * The attributes that subscribers filter on. SNS refuses empty values and some characters that a key may contain, so
 * keys are URL-encoded, and a key with no folder gets "/" as its folder.
 */
function attributesOf(event: PipelineEvent): Record<string, string> {
  const { key } = event.type === 'job-finished' ? event.input : event.manifest;
  // Converting to UTF-8 and back replaces a lone surrogate, on which encodeURIComponent would throw.
  const parts = Buffer.from(key).toString().split('/').map(encodeURIComponent);
  return {
    type: event.type,
    schemaVersion: String(event.schemaVersion),
    status: event.status,
    folder: (parts.length > 1 && parts[0]) || '/',
    key: parts.join('/'),
  };
}

/**
 * Escapes all non-ASCII characters. A subscribed queue would refuse U+FFFE and U+FFFF, and other subscribers may guess
 * the wrong encoding.
 */
export function asciiJson(value: object): string {
  return JSON.stringify(value).replace(/[\u007f-\uffff]/g, escapeCharacter);
}
