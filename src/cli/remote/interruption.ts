// What `submit` says when a signal or an error ends it after its batch has begun.
import type { Census } from '../census.js';
import { printNote } from '../output.js';
import { type AwsOptions, awsOptionWords } from './aws-options.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface Sending {
  readonly batch: string;
  readonly inputs: Census;
  /** How many of those are in the bucket so far. */
  stored: number;
}

export async function explainInterruption<Result>(
  sending: Sending,
  target: AwsOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  // The embedded pipeline ends with the command, so it leaves nothing to resume or cancel.
  if (target.local) return work();

  function explain(): void {
    const { batch, inputs, stored } = sending;
    printNote(`Interrupted, with ${stored} of ${inputs} sent. The pipeline goes on solving those.`);
    printNote('To resume, run the same command again.');
    printNote(`To cancel, run: ${['simplex-batch cancel', batch, ...awsOptionWords(target)].join(' ')}`);
  }
  function onSignal(signal: NodeJS.Signals): void {
    explain();
    // The listener is gone by now, so the signal ends the process, and a shell can tell that it did.
    process.kill(process.pid, signal);
  }

  for (const signal of SIGNALS) process.once(signal, onSignal);
  try {
    return await work();
  } catch (error) {
    explain();
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
