import type { JsonService } from '../../aws/json-service.js';
import { SERVICE_NAME } from '../../contract/settings.js';
import { asciiJson, type Publisher } from './publisher.js';

interface PutEventsAnswer {
  readonly Entries?: readonly { readonly ErrorCode?: string; readonly ErrorMessage?: string }[];
}

export function busPublisher(eventBridge: JsonService, busArn: string): Publisher {
  return {
    async publish(event) {
      const entry = { EventBusName: busArn, Source: SERVICE_NAME, DetailType: event.type, Detail: asciiJson(event) };
      const { Entries = [] } = (await eventBridge('PutEvents', { Entries: [entry] })) as PutEventsAnswer;
      // EventBridge refuses an entry under HTTP 200.
      const refused = Entries.find(({ ErrorCode }) => ErrorCode);
      if (refused) throw new Error(`The bus did not take the event: ${refused.ErrorCode}: ${refused.ErrorMessage}`);
    },
  };
}
