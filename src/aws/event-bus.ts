import { EventBridgeClient, PutEventsCommand, type PutEventsRequestEntry } from '@aws-sdk/client-eventbridge';
import { sdkConfig } from './clients.js';

export function eventBus(arn: string): (entry: PutEventsRequestEntry) => Promise<void> {
  const client = new EventBridgeClient(sdkConfig());
  return async (entry) => {
    const { Entries = [] } = await client.send(new PutEventsCommand({ Entries: [{ ...entry, EventBusName: arn }] }));
    // EventBridge refuses an entry under HTTP 200.
    const refused = Entries.find(({ ErrorCode }) => ErrorCode);
    if (refused) throw new Error(`The bus did not take the event: ${refused.ErrorCode}: ${refused.ErrorMessage}`);
  };
}
