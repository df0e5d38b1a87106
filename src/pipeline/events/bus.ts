import { SERVICE_NAME } from '../../contract/settings.js';
import { asciiJson, type Publisher } from './publisher.js';

export function busPublisher(busArn: string): Publisher {
  // Most pipelines have no bus, and start faster without EventBridge's client.
  const bus = import('../../aws/event-bus.js').then(({ eventBus }) => eventBus(busArn));
  return {
    publish: async (event) => (await bus)({ Source: SERVICE_NAME, DetailType: event.type, Detail: asciiJson(event) }),
  };
}
