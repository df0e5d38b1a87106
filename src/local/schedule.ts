// Stands in for an EventBridge schedule, except that a run never overlaps the one before.
import { setTimeout as sleep } from 'node:timers/promises';
import { ExecutionEnvironment, type FunctionSpec } from './environment.js';
import type { Poller } from './poller.js';

export function startSchedule(target: FunctionSpec, intervalSeconds: number, log: (line: string) => void): Poller {
  const environment = new ExecutionEnvironment(target, log);
  const stopping = new AbortController();
  const { signal } = stopping;

  async function repeat(): Promise<void> {
    while (await sleep(intervalSeconds * 1000, true, { signal }).catch(() => false)) {
      await environment.invoke({}).catch((error: unknown) => {
        if (signal.aborted) return;
        const message = 'The scheduled invocation failed';
        log(JSON.stringify({ level: 'WARN', message, function_name: target.name, error: String(error) }));
      });
    }
  }

  const repeating = repeat();
  return {
    async stop() {
      stopping.abort();
      await environment.stop();
      await repeating;
    },
  };
}
