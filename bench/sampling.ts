/** Runs of whole processes, side by side, so that a change in the machine's load falls on all sides alike. */
import { type SpawnSyncOptions, spawnSync } from 'node:child_process';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function rounded(value: number, decimals = 2): number {
  return Number(value.toFixed(decimals));
}

/** Gives the samples of each side. Every round takes one of each, and begins with another side. */
export function interleaved<T>(rounds: number, sides: readonly (() => T)[]): T[][] {
  const samples = sides.map((): T[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let step = 0; step < sides.length; step++) {
      const side = (round + step) % sides.length;
      samples[side].push(sides[side]());
    }
  }
  return samples;
}

/** Nothing is inherited: a variable such as NODE_EXTRA_CA_CERTS slows every start, and would flatter a ratio. */
export function timedRun([command, ...words]: readonly string[], options: SpawnSyncOptions = {}) {
  const env = { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, ...options.env };
  const began = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, words, { ...options, env, encoding: 'utf8' });
  const milliseconds = performance.now() - began;
  if (status !== 0) throw new Error(`${command} ${words.join(' ')} failed: ${error ?? stderr}`);
  return { milliseconds, stdout };
}
