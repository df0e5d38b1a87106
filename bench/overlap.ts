/** The deployed solver bundle against a stand-in for S3 and SNS that answers late: ten jobs together, and in turn. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SQSBatchResponse } from 'aws-lambda';
import { ENVIRONMENT, SOLVER_LANE } from '../src/contract/settings.js';
import { distFile } from '../src/local/dist.js';
import { ExecutionEnvironment } from '../src/local/environment.js';
import { denseSx } from './model-files.js';
import { median, rounded } from './sampling.js';
import { BUNDLE_VARIABLES } from './variables.js';

/** The assumed latencies of reading (GET, HEAD), storing a report (PUT) and publishing an event (POST). */
const LATENCY_MS: Record<string, number> = { GET: 20, HEAD: 20, PUT: 40, POST: 30 };
const SIZES = [10, 100, 300];
const ROUNDS = 4;

let model = '';
let optima = 0;
const server = createServer(async (request, response) => {
  const { method = '', url = '' } = request;
  const body = await text(request);
  if (url.includes('.json') && JSON.parse(body).status === 'optimal') optima++;
  await sleep(LATENCY_MS[method]);
  // Only markers are asked about, and there are none.
  if (method === 'HEAD') response.statusCode = 404;
  response.setHeader('etag', '"e"').setHeader('last-modified', new Date().toUTCString());
  response.end({ GET: model, POST: '<PublishResponse><PublishResult/></PublishResponse>' }[method]);
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const variables = {
  ...BUNDLE_VARIABLES,
  [ENVIRONMENT.inputPrefix]: '',
  [ENVIRONMENT.eventBusArn]: '',
  SystemRoot: process.env.SystemRoot,
  AWS_ENDPOINT_URL: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
};
const spec = { ...SOLVER_LANE, name: 'solver', bundle: distFile('lambda/solver/index.mjs'), variables };
const solver = new ExecutionEnvironment(spec, () => {});

const messages = Array.from({ length: SOLVER_LANE.batchSize }, (_, index) => {
  const s3 = { bucket: { name: 'bench' }, object: { key: `${index}.sx` } };
  return { messageId: `${index}`, body: JSON.stringify({ Records: [{ eventName: 'ObjectCreated:Put', s3 }] }) };
});

async function millisecondsAJob(batches: readonly (typeof messages)[]): Promise<number> {
  optima = 0;
  const began = performance.now();
  for (const Records of batches) {
    const { batchItemFailures } = (await solver.invoke({ Records })) as SQSBatchResponse;
    if (batchItemFailures.length > 0) throw new Error('A message failed');
  }
  if (optima !== messages.length) throw new Error(`${optima} of ${messages.length} jobs reported an optimum`);
  return (performance.now() - began) / messages.length;
}

try {
  const rows = [];
  for (const size of SIZES) {
    model = denseSx(size, size);
    await millisecondsAJob([messages]);
    const inTurn: number[] = [];
    const together: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      inTurn.push(await millisecondsAJob(messages.map((message) => [message])));
      together.push(await millisecondsAJob([messages]));
    }
    rows.push({
      model: `${size} x ${size}`,
      'in turn, ms a job': rounded(median(inTurn), 1),
      'together, ms a job': rounded(median(together), 1),
      ratio: rounded(median(inTurn) / median(together)),
    });
  }
  console.table(rows);
} finally {
  await solver.stop();
  server.close().closeAllConnections();
}
