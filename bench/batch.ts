// The batch function on one large batch: its time, requests and peak memory.
// Usage: npm run bench -- batch [INPUTS] [VARIABLES of each model] [parquet | csv | none]
//
// The buckets are a temporary folder and every report is already there, so the time is that of the function's own work.
import { createHash, randomUUID } from 'node:crypto';
import { appendFileSync, createReadStream, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Logger } from '@aws-lambda-powertools/logger';
import type { Context } from 'aws-lambda';
import type { ObjectHead, ObjectStore } from '../src/aws/object-store.js';
import { manifestKey } from '../src/contract/batch-layout.js';
import { BATCH_FUNCTION } from '../src/contract/batch-limits.js';
import { METADATA } from '../src/contract/settings.js';
import { registerBatch } from '../src/pipeline/batch/register.js';
import { createBatchHandler } from '../src/pipeline/handlers/batches.js';
import { cancellationCheck } from '../src/results/cancellation.js';
import { encodeBrief } from '../src/results/stored-brief.js';

const size = Number(process.argv[2] ?? 100_000);
const variables = Number(process.argv[3] ?? 30);
const decisions = process.argv[4] ?? 'parquet';
const folder = mkdtempSync(join(tmpdir(), 'simplex-bench-'));
const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');
const fileOf = (key: string): string => join(folder, sha256(key));
const uploadId = randomUUID();
const heads = new Map<string, ObjectHead>();
let requests = 0;

function headOf(bytes: number, metadata: ObjectHead['metadata']): ObjectHead {
  return { etag: randomUUID(), size: bytes, lastModified: new Date().toISOString(), metadata };
}

/** The models take these reports in turn. In each, about half of the variables are not zero. */
const REPORTS = Array.from({ length: variables > 1000 ? 1 : 16 }, () => {
  const values = Array.from({ length: variables }, () => Math.max(0, Math.random() - 0.5));
  const records = values.map((value, j) => ({ name: `x${j}`, value, reducedCost: 0 }));
  return Buffer.from(JSON.stringify({ variables: records, constraints: [] }));
});
const bodyOf = (key: string): Buffer =>
  REPORTS[Number.parseInt(key.slice(key.lastIndexOf('-') + 1), 10) % REPORTS.length];
const isReport = (key: string): boolean => key.endsWith('.mps.json');

function reportOf(key: string): ObjectHead {
  const figures = { objective: Math.random(), seconds: Math.random(), rows: 20, columns: variables, iterations: 25 };
  const brief = encodeBrief({ status: 'optimal', sha256: sha256(key), uploadId, warnings: 0, ...figures });
  const metadata = { [METADATA.status]: 'optimal', [METADATA.upload]: uploadId, [METADATA.brief]: brief };
  return { ...headOf(bodyOf(key).length, metadata), etag: uploadId };
}

const store: ObjectStore = {
  async head(key) {
    requests++;
    return isReport(key) ? reportOf(key.slice(0, -'.json'.length)) : heads.get(key);
  },
  async get(key) {
    const head = await store.head(key);
    return head && { ...head, bytes: isReport(key) ? bodyOf(key) : readFileSync(fileOf(key)) };
  },
  getUpTo: (key, maxBytes) => (isReport(key) && bodyOf(key).length > maxBytes ? store.head(key) : store.get(key)),
  async getRange(key, start, end) {
    const head = await store.head(key);
    if (head && isReport(key)) return { ...head, bytes: bodyOf(key).subarray(start, end) };
    return head && { ...head, bytes: await buffer(createReadStream(fileOf(key), { start, end: end - 1 })) };
  },
  async *list(prefix) {
    requests++;
    for (const [key, { etag }] of heads) if (key.startsWith(prefix)) yield { key, etag, storedAt: 0 };
  },
  async remove(key) {
    requests++;
    heads.delete(key);
  },
  async replace(key, etag, { body, metadata }) {
    if ((await store.head(key))?.etag !== etag) return false;
    await writeFile(fileOf(key), body);
    heads.set(key, headOf(statSync(fileOf(key)).size, metadata));
    return true;
  },
};

function writeManifest(key: string): void {
  for (let start = 0; start < size; start += 1000) {
    const entries = Array.from({ length: Math.min(1000, size - start) }, (_, offset) => {
      const name = `scenarios/region-${start / 1000}/model-${start + offset}.mps`;
      return JSON.stringify({ key: `overnight/${name}`, name, sha256: sha256(`overnight/${name}`), uploadId });
    });
    appendFileSync(fileOf(key), (start === 0 ? '{"schemaVersion":1,"inputs":[' : ',') + entries.join());
  }
  appendFileSync(fileOf(key), `],"decisions":"${decisions}"}`);
  heads.set(key, headOf(statSync(fileOf(key)).size, {}));
}

try {
  writeManifest(manifestKey('overnight'));
  await registerBatch(store, manifestKey('overnight'));
  let status: string | undefined;
  const handler = createBatchHandler({
    inputBucket: 'input',
    resultsBucket: 'results',
    inputs: store,
    results: store,
    checkpoints: store,
    isCancelled: cancellationCheck({ inputs: store, results: store }),
    publisher: {
      async publish(event) {
        status = event.status;
      },
    },
    logger: new Logger({ logLevel: 'SILENT' }),
    measure() {},
  });

  let runs = 0;
  for (; !status; runs++) {
    const endsAt = Date.now() + BATCH_FUNCTION.timeoutSeconds * 1000;
    await handler({}, { getRemainingTimeInMillis: () => endsAt - Date.now() } as Context);
  }
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const cpuSeconds = Math.round((userCPUTime + systemCPUTime) / 1e5) / 10;
  console.log({
    inputs: size,
    variables,
    decisions,
    status,
    runs,
    requests,
    cpuSeconds,
    peakMb: Math.round(maxRSS / 1024),
  });
} finally {
  rmSync(folder, { recursive: true });
}
