/** Runs one search of HiGHS in its thread, which is started for the first search and kept for the next. */
import type { Worker } from 'node:worker_threads';
import type { Candidate, SearchEnd, SearchNews, SearchRequest } from './search-messages.js';

/** HiGHS looks at the clock only now and then. If it is this late, its thread is ended. */
const GRACE_MILLISECONDS = 500;
/** Node's timers take no longer delay. */
const LONGEST_DELAY = 2 ** 31 - 1;
/** The earlier ones are of use where the last fails the check. */
const KEPT_CANDIDATES = 8;

export interface Searched {
  readonly end: SearchEnd;
  /** -Infinity if there is none yet. */
  readonly bound: number;
  readonly nodes: number;
  /** The best comes first. */
  readonly candidates: readonly Candidate[];
}

let idle: Worker | undefined;

async function startThread(): Promise<Worker> {
  const { Worker } = await import('node:worker_threads');
  // The flags of the caller's process, such as --input-type, may not suit a thread that runs a file.
  const thread = new Worker(new URL('./search-worker.mjs', import.meta.url), { execArgv: [] });
  return thread.on('error', () => {
    if (idle === thread) idle = undefined;
  });
}

export async function searchInThread(request: SearchRequest, signal?: AbortSignal): Promise<Searched> {
  const found = { bound: -Infinity, nodes: 0, candidates: [] as Candidate[] };
  if (signal?.aborted) return { ...found, end: 'signal' };
  if (Date.now() >= request.deadline) return { ...found, end: 'time' };
  const kept = idle;
  idle = undefined;
  const thread = kept ?? (await startThread());

  let stopListening = (): void => {};
  const { end, isReusable } = await new Promise<{ end: SearchEnd; isReusable?: boolean }>((finish) => {
    const onNews = ({ bound = -Infinity, nodes = found.nodes, candidate, end, isReusable }: SearchNews): void => {
      if (bound > found.bound) found.bound = bound;
      found.nodes = nodes;
      if (candidate) found.candidates = [candidate, ...found.candidates].slice(0, KEPT_CANDIDATES);
      if (end) finish({ end, isReusable });
    };
    const onError = (error: NodeJS.ErrnoException): void =>
      finish({ end: error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'memory' : { fault: String(error) } });
    const onAbort = (): void => finish({ end: 'signal' });
    const delay = request.deadline - Date.now() + GRACE_MILLISECONDS;
    const timer = delay <= LONGEST_DELAY ? setTimeout(finish, delay, { end: 'time' }) : undefined;
    thread.on('message', onNews).on('error', onError).ref();
    signal?.addEventListener('abort', onAbort);
    stopListening = () => {
      clearTimeout(timer);
      thread.off('message', onNews).off('error', onError);
      signal?.removeEventListener('abort', onAbort);
    };
    if (signal?.aborted) onAbort();
    else thread.postMessage(request);
  });
  stopListening();
  if (isReusable && !idle) {
    idle = thread;
    // A waiting thread must not keep the process alive.
    thread.unref();
  } else await thread.terminate();
  return { ...found, end };
}
