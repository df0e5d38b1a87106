// The whole pipeline on this machine: an emulator for S3, SQS and SNS, and each deployed bundle behind a poller.
import { availableParallelism, devNull } from 'node:os';
import { pathToFileURL } from 'node:url';
import { type ClientConfig, createS3Client, createSqsClient } from '../aws/clients.js';
import { BATCH_FUNCTION } from '../contract/batch-limits.js';
import { DEAD_LETTER_LANE, ENVIRONMENT, HEAVY_LANE, SERVICE_NAME, SOLVER_LANE } from '../contract/settings.js';
import { distFile } from './dist.js';
import type { Emulator } from './emulator.js';
import { type Poller, startPoller } from './poller.js';
import { createResources, type Lanes, type Queue, type Resources } from './resources.js';
import { startSchedule } from './schedule.js';
import type { StackOutputs } from './stack.js';
import { createTopic } from './topic.js';

/** Overrides of a function's deployed settings. */
interface FunctionOptions {
  readonly timeoutSeconds?: number;
  /** Default: the bundle that is deployed. */
  readonly handlerPath?: string;
  /** More environment variables for this function. */
  readonly variables?: Readonly<Record<string, string>>;
}

type LaneOptions<Name extends keyof Lanes> = Partial<Lanes[Name]> &
  FunctionOptions & {
    /**
     * The most processes that run at once. With 0, the queue is not polled. Default: the pipeline's `concurrency`, and
     * 1 for dead letters.
     */
    readonly concurrency?: number;
  };

interface LocalPipelineOptions {
  /** Default: any free port. */
  readonly port?: number;
  /** A LocalStack-compatible endpoint to use instead of the embedded emulator. */
  readonly endpoint?: string;
  /** The prefix of the name of every bucket, queue and topic. Default: `simplex`. */
  readonly prefix?: string;
  readonly solver?: LaneOptions<'solver'>;
  readonly heavy?: LaneOptions<'heavy'>;
  readonly deadLetters?: LaneOptions<'deadLetters'>;
  /** `intervalSeconds` is the pause between runs. Default: 0.5, whereas on AWS the function runs every minute. */
  readonly batches?: FunctionOptions & { readonly intervalSeconds?: number };
  /** The most processes that each of the two solving functions runs at once. Default: one for each core. */
  readonly concurrency?: number;
  /** As the deployment's setting. Only the heap is limited here, and not buffers or WebAssembly memory. */
  readonly maxMemoryMb?: number;
  /** How long a failed message waits before it is delivered again. Default: its back-off, or 1 after a crash. */
  readonly retryDelaySeconds?: number;
  /** More environment variables for every function. */
  readonly variables?: Readonly<Record<string, string>>;
  /** Gets each line that a handler or a poller logs: JSON, unless a process crashes. Default: none is kept. */
  readonly log?: (line: string) => void;
}

export interface LocalPipeline extends Resources {
  readonly endpoint: string;
  /** The ARN of the topic that carries the events. */
  readonly eventTopic: string;
  /** For `createS3Client` and `createSqsClient`. */
  readonly clientConfig: Required<Pick<ClientConfig, 'endpoint' | 'region' | 'credentials'>>;
  stop(): Promise<void>;
}

const REGION = 'us-east-1';
const CREDENTIALS = { accessKeyId: 'test', secretAccessKey: 'test' };

export async function startLocalPipeline(options: LocalPipelineOptions = {}): Promise<LocalPipeline> {
  const { prefix = 'simplex', log = () => {} } = options;
  const lanes = {
    solver: { ...SOLVER_LANE, ...options.solver },
    heavy: { ...HEAVY_LANE, ...options.heavy },
    deadLetters: { ...DEAD_LETTER_LANE, concurrency: 1, ...options.deadLetters },
  };

  const emulator = options.endpoint ? outsideEmulator(options.endpoint) : await embeddedEmulator(options.port ?? 0);
  const clientConfig = { endpoint: emulator.endpoint, region: REGION, credentials: CREDENTIALS };
  const s3 = createS3Client(clientConfig);
  const sqs = createSqsClient(clientConfig);
  const pollers: Poller[] = [];
  const stop = async (): Promise<void> => {
    await Promise.all(pollers.map((poller) => poller.stop()));
    s3.destroy();
    sqs.destroy();
    await emulator.stop();
  };

  try {
    const resources = await createResources(s3, sqs, prefix, lanes);
    const eventTopic = await createTopic(clientConfig, `${prefix}-events`);
    emulator.setStackOutputs?.(stackOutputs(resources, eventTopic));
    const targetOf = (entry: string, lane: FunctionOptions & { timeoutSeconds: number; memoryMb: number }) => {
      const name = `${prefix}-${entry}`;
      const memoryMb = Math.min(lane.memoryMb, options.maxMemoryMb ?? lane.memoryMb);
      const bundle = lane.handlerPath ?? distFile(`lambda/${entry}/index.mjs`);
      const variables = {
        ...lambdaVariables(name, memoryMb, emulator.endpoint),
        ...stackVariables(resources),
        [ENVIRONMENT.eventTopicArn]: eventTopic,
        ...options.variables,
        ...lane.variables,
      };
      return { name, bundle, timeoutSeconds: lane.timeoutSeconds, memoryMb, variables };
    };
    const startFunction = (entry: string, lane: (typeof lanes)[keyof Lanes], queue: Queue): void => {
      const mapping = {
        queue,
        target: targetOf(entry, lane),
        batchSize: lane.batchSize,
        concurrency: lane.concurrency ?? options.concurrency ?? availableParallelism(),
        retryDelaySeconds: options.retryDelaySeconds,
      };
      pollers.push(startPoller(sqs, mapping, log));
    };
    startFunction('solver', lanes.solver, resources.jobQueue);
    startFunction('heavy', lanes.heavy, resources.heavyQueue);
    startFunction('dead-letters', lanes.deadLetters, resources.deadLetterQueue);
    const batches = { ...BATCH_FUNCTION, intervalSeconds: 0.5, ...options.batches };
    pollers.push(startSchedule(targetOf('batches', batches), batches.intervalSeconds, log));
    return { ...resources, eventTopic, endpoint: emulator.endpoint, clientConfig, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function outsideEmulator(endpoint: string): Emulator {
  return { endpoint, stop: async () => {} };
}

async function embeddedEmulator(port: number): Promise<Emulator> {
  const built: typeof import('./emulator.js') = await import(pathToFileURL(distFile('local/emulator.js')).href);
  try {
    return await built.startEmulator(port, REGION);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw cause;
    throw new Error(`Port ${port} is in use; choose another`, { cause });
  }
}

function stackOutputs(
  { jobQueue, heavyQueue, deadLetterQueue, ...buckets }: Resources,
  eventTopic: string,
): StackOutputs {
  return {
    ...buckets,
    jobQueue: jobQueue.url,
    heavyQueue: heavyQueue.url,
    deadLetterQueue: deadLetterQueue.url,
    eventTopic,
  };
}

function stackVariables(resources: Resources): NodeJS.ProcessEnv {
  return {
    [ENVIRONMENT.inputBucket]: resources.inputBucket,
    [ENVIRONMENT.resultsBucket]: resources.resultsBucket,
    [ENVIRONMENT.checkpointBucket]: resources.checkpointBucket,
    [ENVIRONMENT.jobQueueUrl]: resources.jobQueue.url,
    [ENVIRONMENT.heavyQueueUrl]: resources.heavyQueue.url,
    POWERTOOLS_SERVICE_NAME: SERVICE_NAME,
    // Metrics are log lines for CloudWatch to read; at a terminal they are noise.
    POWERTOOLS_METRICS_DISABLED: 'true',
  };
}

/** What Lambda would set. None of the user's variables or AWS files reach a handler, so neither do their credentials. */
function lambdaVariables(name: string, memoryMb: number, endpoint: string): NodeJS.ProcessEnv {
  return {
    // Node cannot open a socket on Windows without it.
    SystemRoot: process.env.SystemRoot,
    TZ: 'UTC',
    AWS_REGION: REGION,
    // Emulators accept any key. Using the function's name lets a test tell which function made a request.
    AWS_ACCESS_KEY_ID: name,
    AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    AWS_ENDPOINT_URL: endpoint,
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_LAMBDA_FUNCTION_NAME: name,
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(memoryMb),
    AWS_LAMBDA_INITIALIZATION_TYPE: 'on-demand',
    NODE_NO_WARNINGS: '1',
  };
}
