/** Runs a study through the library, as a user's program would. */
import type * as library from '../../src/index.js';
import type { Change } from '../../src/model/change.js';
import type { Model } from '../../src/model/model.js';
import type { PeerResult } from '../peers/peer.js';
import type { Study } from './sets.js';

export type Library = typeof library;

/** A study is repeated until it has had this long, and its fastest run counts. */
export const LEAST_SECONDS = 0.7;

export interface StudyTiming {
  readonly answers: readonly PeerResult[];
  readonly seconds: number;
  readonly iterations: number;
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function byName({ columnNames, rowNames }: Model, changes: readonly Change[]): library.Scenario {
  const [cost, rhs, lower, upper] = Array.from({ length: 4 }, (): Record<string, number> => ({}));
  const coef: Record<string, Record<string, number>> = {};
  for (const { target, value } of changes) {
    if (target.kind === 'coef') {
      coef[rowNames[target.row]] = { ...coef[rowNames[target.row]], [columnNames[target.column]]: value };
    } else if (target.kind === 'cost') cost[columnNames[target.index]] = value;
    else if (target.kind === 'equation') rhs[rowNames[target.index]] = value;
    else {
      const name = target.kind.startsWith('row')
        ? `row:${rowNames[target.index]}`
        : `variable:${columnNames[target.index]}`;
      (target.kind.endsWith('Lower') ? lower : upper)[name] = value;
    }
  }
  return { cost, rhs, lower, upper, coef };
}

export function timeOurs({ solve, sweep }: Library, { model, scenarios, startsSolved }: Study): StudyTiming {
  const named = scenarios.map((changes) => byName(model, changes));
  const isOneModel = scenarios.length === 1 && scenarios[0].length === 0;
  const run = (): StudyTiming => {
    let began = cpuSeconds();
    const results = isOneModel ? [solve(model)].values() : sweep(model, startsSolved ? [{}, ...named] : named);
    if (startsSolved) {
      results.next();
      began = cpuSeconds();
    }
    const answers: PeerResult[] = [];
    let iterations = 0;
    for (const result of results) {
      answers.push({ status: result.status, objective: result.objective });
      iterations += result.iterations;
    }
    return { answers, iterations, seconds: cpuSeconds() - began };
  };
  const began = cpuSeconds();
  const runs = [run()];
  while (cpuSeconds() - began < LEAST_SECONDS) runs.push(run());
  return runs.reduce((best, each) => (each.seconds < best.seconds ? each : best));
}
