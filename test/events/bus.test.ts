import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { busPublisher } from '../../src/pipeline/events/bus.js';
import { publisherToAll } from '../../src/pipeline/events/publisher.js';
import { startJsonStandIn } from '../support/json-stand-in.js';

const BUS = 'arn:aws:events:us-east-1:111122223333:event-bus/company';
const EVENT = { type: 'job-finished', status: 'optimal', input: { key: 'größe\uffff.sx' } };

let standIn: Awaited<ReturnType<typeof startJsonStandIn>>;
const bus = () => busPublisher(BUS);
beforeEach(async () => {
  standIn = await startJsonStandIn();
  for (const [name, value] of Object.entries(standIn.variables)) vi.stubEnv(name, value);
});
afterEach(() => {
  standIn.stop();
  vi.unstubAllEnvs();
});

it('puts the whole event on the bus, in a request that is signed for EventBridge', async () => {
  await bus().publish(EVENT);
  const [{ Detail, ...entry }] = standIn.inputsOf('PutEvents')[0].Entries;
  expect(entry).toEqual({ EventBusName: BUS, Source: 'simplex-batch', DetailType: 'job-finished' });
  expect(JSON.parse(Detail)).toEqual(EVENT);
  expect(standIn.calls[0].headers).toMatchObject({
    'content-type': 'application/x-amz-json-1.1',
    'x-amz-target': 'AWSEvents.PutEvents',
    authorization: expect.stringMatching(/\/us-east-1\/events\/aws4_request, SignedHeaders=.*host;.*x-amz-target/),
  });
});

it('fails on an entry that is refused under HTTP 200', async () => {
  standIn.answers.push([200, { FailedEntryCount: 1, Entries: [{ ErrorCode: 'InternalFailure', ErrorMessage: 'no' }] }]);
  await expect(bus().publish(EVENT)).rejects.toThrow('InternalFailure: no');
});

it.each([
  [500, 'InternalException', 3],
  [400, 'ThrottlingException', 3],
  [400, 'AccessDeniedException', 1],
])('meets %i %s with %i tries, and then fails with that name', async (status, name, tries) => {
  standIn.answers.push(...Array(4).fill([status, { __type: `com.amazonaws.events#${name}` }]));
  await expect(bus().publish(EVENT)).rejects.toMatchObject({ name });
  expect(standIn.calls).toHaveLength(tries);
});

it('reaches the bus although the topic refuses, and then fails', async () => {
  const topic = { publish: () => Promise.reject(new Error('throttled')) };
  await expect(publisherToAll([topic, bus()]).publish(EVENT)).rejects.toThrow('throttled');
  expect(standIn.calls).toHaveLength(1);
});
