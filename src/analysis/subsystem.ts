import type { ConflictMember } from '../model/explanation.js';
import type { Model } from '../model/model.js';

const LIMITS = {
  row: { lower: 'rowLower', upper: 'rowUpper' },
  column: { lower: 'columnLower', upper: 'columnUpper' },
} as const;

/**
 * Some of a model's rows and bounds, as a smaller model with no objective. Solving it tells whether they can all hold.
 */
export class Subsystem {
  readonly model: Model;
  /** The whole model's index of each row and column that is kept. */
  private readonly kept: Record<ConflictMember['of'], number[]>;

  constructor(whole: Model, members: readonly ConflictMember[]) {
    const rows = members.filter(({ of }) => of === 'row').map(({ index }) => index);
    const columns: number[] = [];
    const place = { row: new Int32Array(whole.rowLower.length).fill(-1), column: new Int32Array(whole.cost.length) };
    for (const [i, row] of rows.entries()) place.row[row] = i;
    const start = [0];
    const index: number[] = [];
    const value: number[] = [];
    const { matrix } = whole;
    for (let j = 0; j < whole.cost.length; j++) {
      for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
        if (place.row[matrix.index[e]] < 0) continue;
        index.push(place.row[matrix.index[e]]);
        value.push(matrix.value[e]);
      }
      if (index.length === start[columns.length]) continue;
      place.column[j] = columns.push(j) - 1;
      start.push(index.length);
    }
    this.kept = { row: rows, column: columns };
    this.model = {
      ...whole,
      constant: 0,
      cost: new Float64Array(columns.length),
      matrix: { start: Int32Array.from(start), index: Int32Array.from(index), value: Float64Array.from(value) },
      columnLower: new Float64Array(columns.length).fill(-Infinity),
      columnUpper: new Float64Array(columns.length).fill(Infinity),
      rowLower: new Float64Array(rows.length).fill(-Infinity),
      rowUpper: new Float64Array(rows.length).fill(Infinity),
      columnNames: columns.map((j) => whole.columnNames[j]),
      rowNames: rows.map((i) => whole.rowNames[i]),
    };
    for (const { of, side, index } of members) {
      this.model[LIMITS[of][side]][place[of][index]] = whole[LIMITS[of][side]][index];
    }
  }

  inWhole(member: ConflictMember): ConflictMember {
    return { ...member, index: this.kept[member.of][member.index] };
  }
}
