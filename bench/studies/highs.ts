/** Hands a study to highs.py, as the calls that lead from each scenario to the next. */

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Change, changedModel } from '../../src/model/change.js';
import type { Model } from '../../src/model/model.js';
import { peersPython } from '../../test/support/python.js';
import { LEAST_SECONDS, type StudyTiming } from './ours.js';
import type { Study } from './sets.js';

export interface HighsTiming extends StudyTiming {
  /** The fastest way to go through the study. */
  readonly strategy: 'dual' | 'primal' | 'afresh';
}

/** JSON has no infinity, and HiGHS takes this for it. */
const INFINITE = 1e30;

function entryAt({ matrix: { start, index, value } }: Model, row: number, column: number): number {
  const place = index.subarray(start[column], start[column + 1]).indexOf(row);
  return place < 0 ? 0 : value[start[column] + place];
}

/** The scenario's new numbers, and the model's own for those that only the scenario before it changed. */
function transition(base: Model, before: readonly Change[], changes: readonly Change[]) {
  const model = changedModel(base, changes);
  const touched = [...before, ...changes].map(({ target }) => target);
  const arrays = (kinds: readonly string[], ...vectors: Float64Array[]): number[][] => {
    const places = touched.flatMap((target) =>
      'index' in target && kinds.includes(target.kind) ? [target.index] : [],
    );
    const sorted = [...new Set(places)].sort((a, b) => a - b);
    return [sorted, ...vectors.map((vector) => sorted.map((k) => vector[k]))];
  };
  const entries = new Map(touched.flatMap((at) => (at.kind === 'coef' ? [[`${at.row} ${at.column}`, at]] : [])));
  return {
    costs: arrays(['cost'], model.cost),
    columns: arrays(['columnLower', 'columnUpper'], model.columnLower, model.columnUpper),
    rows: arrays(['rowLower', 'rowUpper', 'equation'], model.rowLower, model.rowUpper),
    entries: [...entries.values()].map(({ row, column }) => [row, column, entryAt(model, row, column)]),
  };
}

/** With `careful`, each scenario is solved once, from nothing and with the finest tolerances that HiGHS takes. */
export function timeHighs({ model, scenarios, startsSolved }: Study, careful = false): HighsTiming {
  const { columnNames, rowNames, ...numbers } = model;
  const steps = scenarios.map((changes, s) => transition(model, scenarios[s - 1] ?? [], changes));
  const request = { model: numbers, steps, startsSolved, careful, leastSeconds: LEAST_SECONDS };
  const input = JSON.stringify(request, (_, value) => {
    if (typeof value === 'number') return Math.max(-INFINITE, Math.min(value, INFINITE));
    return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  });
  const script = fileURLToPath(new URL('highs.py', import.meta.url));
  const output = execFileSync(peersPython(), [script], { input, maxBuffer: 2 ** 30 });
  return JSON.parse(output.toString());
}
