/**
 * Solves the file that the first argument names as the heavy function does, with a hop for each time limit that follows
 * and a last one without. Every hop loads the checkpoint, reads the file and makes the reports.
 */
import { readFileSync } from 'node:fs';
import type { ObjectStore, StoredObject } from '../src/aws/object-store.js';
import { solveUpload } from '../src/pipeline/handlers/job-reports.js';
import type { Report } from '../src/report/schema.js';
import { loadCheckpoint, saveCheckpoint } from '../src/results/checkpoint.js';
import { rounded } from './sampling.js';

export interface Measurement {
  readonly status: string;
  readonly objective: Report['objective'];
  readonly stops: number;
  readonly iterations: number;
  readonly seconds: number;
  readonly solvingSeconds: number;
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

function objectOf(bytes: Uint8Array): StoredObject {
  return { bytes, size: bytes.length, etag: 'etag', lastModified: new Date().toISOString(), metadata: {} };
}

const [key, ...limits] = process.argv.slice(2);
const input = objectOf(readFileSync(key));
const upload = { ...input, key, id: 'upload', storedAt: 0, warnings: [] };
const owner = { key, upload: upload.id };
let stored: StoredObject | undefined;
const oneObject: Pick<ObjectStore, 'get' | 'replace'> = {
  get: async () => stored,
  async replace(_key, _etag, { body }) {
    stored = objectOf(Buffer.from(body as string));
    return true;
  },
};
const store = oneObject as ObjectStore;

const began = performance.now();
for (let stops = 0; ; stops++) {
  const { progress } = await loadCheckpoint(store, owner);
  const { reports, unfinished } = await solveUpload(
    upload,
    input.bytes,
    Number(limits[stops] ?? Infinity),
    {},
    progress,
  );
  if (unfinished) {
    await saveCheckpoint(store, owner, unfinished, { savedBy: 'benchmark' });
    continue;
  }
  const seconds = rounded((performance.now() - began) / 1000);
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const { status, objective, solver }: Report = JSON.parse(reports.json);
  const measurement: Measurement = {
    status,
    objective,
    stops,
    iterations: solver?.iterations ?? 0,
    seconds,
    solvingSeconds: rounded(solver?.seconds ?? 0),
    cpuSeconds: rounded((userCPUTime + systemCPUTime) / 1e6),
    peakMegabytes: Math.round(maxRSS / 1024),
  };
  console.log(JSON.stringify(measurement));
  break;
}
