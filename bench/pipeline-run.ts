/** One measured run of `submit` through the embedded pipeline, for the benchmarks of models and of scenarios. */
import { deepStrictEqual, ok } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { devNull, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { createS3Client } from '../src/aws/clients.js';
import { s3Store } from '../src/aws/object-store.js';
import { summaryKeysIn } from '../src/contract/batch-layout.js';
import { distFile } from '../src/local/dist.js';
import { type LocalPipeline, startLocalPipeline } from '../src/local/index.js';

export const BATCH = 'bench';
const SUMMARY_TIMEOUT_MS = 600_000;
const PROBE = fileURLToPath(new URL('./usage-probe.cjs', import.meta.url));

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';

interface Workload {
  /** Fills the folder that is submitted. */
  write(folder: string): void;
  readonly flags: readonly string[];
  readonly exitCode: number;
  /** Gets the report folder, and the batch's summary.csv from the bucket. */
  check(out: string, summary: Buffer): void | Promise<void>;
}

/** Adds up the latest memory and CPU figures that usage-probe.cjs printed for each process of a group. */
class Meter {
  private readonly latest = new Map<number, { megabytes: number; seconds: number }>();
  lastOtherLine = '';

  readonly read = (line: string): void => {
    if (line.startsWith('usage ')) {
      const { pid, ...usage } = JSON.parse(line.slice('usage '.length));
      this.latest.set(pid, usage);
    } else this.lastOtherLine = line;
  };

  sum(of: 'megabytes' | 'seconds'): number {
    ok(this.latest.size > 0, 'No process reported its usage');
    return [...this.latest.values()].reduce((sum, usage) => sum + usage[of], 0);
  }
}

function startNode(args: string[], meter: Meter, env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, ['--require', PROBE, ...args], { env });
  createInterface({ input: child.stderr }).on('line', meter.read);
  return child;
}

/** The emulator keeps every object in memory, so it runs in a process of its own, whose memory is not counted. */
function startEmulator(meter: Meter) {
  const script = `
    const { startEmulator } = await import(${JSON.stringify(pathToFileURL(distFile('local/emulator.js')).href)});
    console.log((await startEmulator(0, 'us-east-1')).endpoint);
    process.stdin.on('end', () => process.exit()).resume();`;
  return startNode(['--input-type=module', '--eval', script], meter);
}

async function submit(
  folder: string,
  { flags, exitCode }: Workload,
  pipeline: LocalPipeline,
  meter: Meter,
): Promise<void> {
  const { endpoint, inputBucket, resultsBucket, clientConfig } = pipeline;
  const what = [join(folder, 'models'), '--batch', BATCH, '--out', join(folder, 'out'), '--timeout', '900'];
  const where = ['--input-bucket', inputBucket, '--results-bucket', resultsBucket, '--endpoint-url', endpoint];
  const client = startNode([distFile('simplex-batch.js'), 'submit', ...what, ...flags, ...where], meter, {
    AWS_REGION: clientConfig.region,
    AWS_ACCESS_KEY_ID: clientConfig.credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: clientConfig.credentials.secretAccessKey,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
  });
  client.stdout.resume();
  deepStrictEqual(await once(client, 'close'), [exitCode, null], meter.lastOtherLine);
}

async function storedSummary({ clientConfig, resultsBucket }: LocalPipeline): Promise<Buffer> {
  const s3 = createS3Client(clientConfig);
  try {
    for (const end = Date.now() + SUMMARY_TIMEOUT_MS; Date.now() < end; await sleep(200)) {
      const summary = await s3Store(s3, resultsBucket).get(summaryKeysIn(`${BATCH}/`).csv);
      if (summary) return Buffer.from(summary.bytes);
    }
    throw new Error('The pipeline wrote no summary');
  } finally {
    s3.destroy();
  }
}

export async function measure(workload: Workload) {
  const folder = mkdtempSync(join(tmpdir(), 'simplex-bench-'));
  const [client, handlers, store] = [new Meter(), new Meter(), new Meter()];
  const emulator = startEmulator(store);
  let pipeline: LocalPipeline | undefined;
  try {
    mkdirSync(join(folder, 'models'));
    workload.write(join(folder, 'models'));
    const endpoint = String((await once(emulator.stdout, 'data'))[0]).trim();
    const variables = { NODE_OPTIONS: `--require ${JSON.stringify(PROBE)}` };
    pipeline = await startLocalPipeline({ endpoint, variables, log: handlers.read });

    const began = performance.now();
    await submit(folder, workload, pipeline, client);
    const fetched = performance.now();
    const summary = await storedSummary(pipeline);
    const finished = performance.now();
    // The probes report every 200 ms, so wait for their final figures.
    await sleep(400);

    await workload.check(join(folder, 'out'), summary);
    return {
      'seconds to the last report': (fetched - began) / 1000,
      'seconds in all': (finished - began) / 1000,
      'CPU seconds, client': client.sum('seconds'),
      'CPU seconds, handlers': handlers.sum('seconds'),
      'CPU seconds, emulator': store.sum('seconds'),
      'peak MB, client': client.sum('megabytes'),
      'peak MB, handlers': handlers.sum('megabytes'),
      'peak MB, both': client.sum('megabytes') + handlers.sum('megabytes'),
    };
  } finally {
    await pipeline?.stop();
    emulator.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}

type Figures = Awaited<ReturnType<typeof measure>>;

export const time = (run: Figures): number => run['seconds in all'];
export const memory = (run: Figures): number => run['peak MB, both'];

/** Prints a column for each run. */
export function printFigures(runs: Readonly<Record<string, Figures>>): void {
  const figures = Object.keys(Object.values(runs)[0]) as (keyof Figures)[];
  const row = (figure: keyof Figures) =>
    Object.fromEntries(Object.entries(runs).map(([name, run]) => [name, Number(run[figure].toFixed(1))]));
  console.table(Object.fromEntries(figures.map((figure) => [figure, row(figure)])));
}

export function judge(what: string, figure: number, { least = 0, most = Infinity, unit = 'times' }): void {
  const isMet = figure >= least && figure <= most;
  const target = least > 0 ? `at least ${least}` : `at most ${most}`;
  console.log(`${what}: ${figure.toFixed(2)} ${unit} (${target})${isMet ? '' : ' MISSED'}`);
  if (!isMet) process.exitCode = 1;
}
