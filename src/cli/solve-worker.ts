import { parentPort } from 'node:worker_threads';
import { type LocalJob, runLocalJob } from './local-job.js';

parentPort?.on('message', (job: LocalJob) => parentPort?.postMessage(runLocalJob(job)));
