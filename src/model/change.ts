/** What a scenario changes in a model, by index. */
import type { Model, SparseMatrix } from './model.js';

type Vector = 'cost' | 'columnLower' | 'columnUpper' | 'rowLower' | 'rowUpper';

/** One number of a model: an entry of the vector that `kind` names, both sides of an equation, or a matrix entry. */
export type Target =
  | { readonly kind: Vector | 'equation'; readonly index: number }
  | { readonly kind: 'coef'; readonly row: number; readonly column: number };

/** The value for 'sense' is 1 to minimise and -1 to maximise. */
export type ObjectiveTarget = { readonly kind: 'sense' } | { readonly kind: 'constant' };

export interface Change {
  readonly target: Target | ObjectiveTarget;
  readonly value: number;
}

/** What the target must be, such as "a finite number", if it cannot take this value. Only a bound may be infinite. */
export function expectedInstead({ kind }: Pick<Target, 'kind'>, value: number): string | undefined {
  if (kind === 'columnLower' || kind === 'rowLower') return value < Infinity ? undefined : 'a number or -Infinity';
  if (kind === 'columnUpper' || kind === 'rowUpper') return value > -Infinity ? undefined : 'a number or Infinity';
  return Number.isFinite(value) ? undefined : 'a finite number';
}

/** The model with these changes. It shares the arrays that they leave alone. Of two changes to a number, the later holds. */
export function changedModel(base: Model, changes: readonly Change[]): Model {
  const model = { ...base };
  const own = (vector: Vector): Float64Array => {
    if (model[vector] === base[vector]) model[vector] = new Float64Array(base[vector]);
    return model[vector];
  };
  let entries: Map<number, Map<number, number>> | undefined;
  // Long runs of changes are to one vector, which is then looked up only once.
  let last: { readonly kind: Vector; readonly numbers: Float64Array } | undefined;
  for (let t = 0; t < changes.length; t++) {
    const { target, value } = changes[t];
    if (target.kind === 'coef') {
      entries ??= new Map();
      entries.set(target.column, (entries.get(target.column) ?? new Map()).set(target.row, value));
    } else if (target.kind === 'equation') {
      own('rowLower')[target.index] = value;
      own('rowUpper')[target.index] = value;
    } else if (target.kind === 'sense') model.sense = value < 0 ? 'maximize' : 'minimize';
    else if (target.kind === 'constant') model.constant = value;
    else {
      if (last?.kind !== target.kind) last = { kind: target.kind, numbers: own(target.kind) };
      last.numbers[target.index] = value;
    }
  }
  if (entries) model.matrix = changedMatrix(base.matrix, entries);
  return model;
}

/** `entries` holds the new values by column and then by row, and is used up. Zeros are left out, as readers do. */
function changedMatrix(base: SparseMatrix, entries: Map<number, Map<number, number>>): SparseMatrix {
  const inPlace = withValuesChanged(base, entries);
  if (inPlace) return inPlace;
  const n = base.start.length - 1;
  let room = base.start[n];
  for (const rows of entries.values()) room += rows.size;
  const start = new Int32Array(n + 1);
  const index = new Int32Array(room);
  const value = new Float64Array(room);
  let size = 0;
  const add = (row: number, entry: number): void => {
    if (entry === 0) return;
    index[size] = row;
    value[size++] = entry;
  };
  for (let j = 0; j < n; j++) {
    const rows = entries.get(j);
    for (let e = base.start[j], end = base.start[j + 1]; e < end; e++) {
      add(base.index[e], rows?.get(base.index[e]) ?? base.value[e]);
      rows?.delete(base.index[e]);
    }
    if (rows) for (const [row, entry] of [...rows].sort(([a], [b]) => a - b)) add(row, entry);
    start[j + 1] = size;
  }
  return { start, index: index.subarray(0, size), value: value.subarray(0, size) };
}

/** Where no entry appears or vanishes, the matrix shares the base's `start` and `index`. Otherwise undefined. */
function withValuesChanged({ start, index, value }: SparseMatrix, entries: Map<number, Map<number, number>>) {
  const changed = new Float64Array(value);
  for (const [j, rows] of entries) {
    let found = 0;
    for (let e = start[j]; e < start[j + 1]; e++) {
      changed[e] = rows.get(index[e]) ?? value[e];
      if (rows.has(index[e]) && changed[e] !== 0) found++;
    }
    if (found < rows.size) return undefined;
  }
  return { start, index, value: changed };
}
