// Decides which call meets which fault, and keeps the record of what happened.
import { FAULTS, refusal } from './faults.js';
import { fileNumberIn } from './workload.js';

export const LONGEST_DELAY_SECONDS = 900;

export function createInjector({ dice, files, processes }) {
  const counts = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
  // Each fault strikes early once, so that no seed misses one.
  const callsUntil = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, dice.integer(0, 5)]));
  let postponed = [];
  const postpone = (call) => postponed.push({ call, due: injector.calls + dice.pick([2, 10, 100, 1000, Infinity]) });

  function chooseFault(call) {
    const due = Object.keys(FAULTS).filter((name) => FAULTS[name].fits(call) && --callsUntil[name] < 0);
    const name = due.find((candidate) => counts[candidate] === 0) ?? due[0];
    if (name) callsUntil[name] = FAULTS[name].gap * (0.5 + dice.next());
    return name;
  }

  async function record(call, response) {
    if (response.status !== 200) return response;
    if (call.action === 'ReceiveMessage' && JSON.parse(call.body).QueueUrl.endsWith('dead-letters')) {
      for (const { Body } of JSON.parse(response.body).Messages ?? []) injector.deadLetters.add(fileNumberIn(Body));
    }
    if (call.method === 'PUT' && call.bucket.endsWith('-results') && /model-\d.*\.json$/.test(call.key)) {
      const report = JSON.parse(call.body);
      injector.written.push({ sender: call.sender, report });
      await injector.onReport(report);
    }
    return response;
  }

  /** The answer to a call that meets a fault which outlasts the SDK's own tries. */
  function lastingFault(call) {
    const file = call.bucket.endsWith('-input') ? files[fileNumberIn(call.key)] : undefined;
    if (file?.refused) return refusal(call, 403, 'AccessDenied');
    if (file?.unreachable && !call.sender.includes('dead-letter')) return refusal(call, 500, 'InternalError');
    if (call.toSns && injector.throttledPublishes-- > 0) return refusal(call, 400, 'Throttling');
    return undefined;
  }

  async function serve(call) {
    const lasting = injector.active && call.sender && lastingFault(call);
    if (lasting) return call.reply(lasting);
    const name = injector.active && chooseFault(call);
    if (!name) return call.reply(await call.forward());
    if ((await FAULTS[name].strike(call, { dice, processes, postpone, injector })) === false) callsUntil[name] = 0;
    else counts[name]++;
  }

  const injector = {
    active: true,
    counts,
    /** Calls by handlers: all so far, and those under way. */
    calls: 0,
    pending: 0,
    /** The numbers of the files that had a message in the dead-letter queue. */
    deadLetters: new Set(),
    /** Every JSON report that was stored, in order. */
    written: [],
    /** The queue in which the messages wait that are delayed until every late write has landed. */
    parkingUrl: undefined,
    /** Runs when a JSON report is stored, before its writer hears so. */
    async onReport(_report) {},
    /** How many more publishes SNS will throttle. */
    throttledPublishes: 0,

    async handle(plain) {
      const call = { ...plain, forward: async (...changes) => record(plain, await plain.forward(...changes)) };
      if (!call.sender) return serve(call);
      if (call.action === 'ChangeMessageVisibilityBatch') call.forward = () => plain.forward({}, shortened(call.body));
      if (call.action === 'SendMessage') call.forward = () => plain.forward({}, hastened(call.body, injector));
      injector.calls++;
      injector.pending++;
      try {
        await injector.landWrites(injector.calls);
        await serve(call);
      } finally {
        injector.pending--;
      }
    },

    async landWrites(now = Infinity) {
      const landing = postponed.filter(({ due }) => due <= now);
      postponed = postponed.filter(({ due }) => due > now);
      for (const { call } of landing) await call.forward();
    },
  };
  return injector;
}

/**
 * The poller brings failed messages back at once, but a killed handler's request to hide one can land after that. The
 * test must not wait a quarter of an hour for such a message.
 */
function shortened(body) {
  const { QueueUrl, Entries } = JSON.parse(body);
  const capped = Entries.map((entry) => ({ ...entry, VisibilityTimeout: Math.min(entry.VisibilityTimeout, 20) }));
  return Buffer.from(JSON.stringify({ QueueUrl, Entries: capped }));
}

/**
 * A table waits for its model for a second here, so that some models come after the report that they are missing. The
 * longest delay is to outlast any late write, since S3 refuses a request that was signed that long ago.
 */
function hastened(body, { parkingUrl }) {
  const message = JSON.parse(body);
  const isParked = message.DelaySeconds === LONGEST_DELAY_SECONDS;
  const changes = isParked ? { QueueUrl: parkingUrl, DelaySeconds: 0 } : { DelaySeconds: message.DelaySeconds && 1 };
  return Buffer.from(JSON.stringify({ ...message, ...changes }));
}
