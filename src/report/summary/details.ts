/** Chooses the plans and inputs that the page carries. They can be far larger than a page should be. */
import type { Nonzeros, Plan } from '../decisions/plan.js';
import type { DetailsData, Entries, PlanData, RowDetails } from './details-data.js';
import { needsAttention, tableIdOf } from './rows.js';
import type { Row, SolvedRow } from './summary.js';

/** In characters. The last of the room for inputs is kept for rows that need attention. */
const ROOM = { plans: 12_000_000, inputs: 4_000_000, inputsForAttention: 1_000_000 };
/** A double and an index in base64, and what a row's details take besides. */
const [ENTRY_SIZE, ROW_SIZE] = [16, 60];
/** How many values and duals are read for the page. More fit than its room suggests, where plans resemble the base's. */
export const PLAN_LINES = 8_000_000;
/** A smaller change of a value, as a share of it, is rounding error that the page would not show. */
const UNSEEN = 1e-12;
/** The lists of names that a table's rows share: of variables, rows and inputs. */
const RECENT_LISTS = 3;

export class DetailsWriter {
  private block: DetailsData = { nameLists: [], bases: [], details: [] };
  private readonly left = { plans: ROOM.plans, inputs: ROOM.inputs };
  private readonly bases = new Map<
    string,
    { readonly place: number; readonly plan?: Plan; readonly data?: PlanData }
  >();
  private readonly places = new WeakMap<readonly string[], number>();
  private recentLists: (readonly string[])[] = [];
  private readonly counts = { rows: 0, lists: 0, bases: 0 };

  /** Call it with all the rows in order. */
  blockOf(rows: readonly Row[]): DetailsData {
    this.block = { nameLists: [], bases: [], details: [] };
    for (const row of rows) {
      if ('brief' in row) this.add(row);
      this.counts.rows++;
    }
    return this.block;
  }

  private add(row: SolvedRow): void {
    const { brief, table, changes } = row;
    const id = brief.sweep && tableIdOf(brief.sweep);
    if (id && table?.base) {
      const { status, objective, plan, inputs } = table.base;
      const data = plan && this.planData(plan);
      const keptInputs = inputs && this.takes('inputs', [inputs]) ? this.entries(inputs) : undefined;
      this.block.bases.push({ status, objective, plan: data, inputs: keptInputs });
      this.bases.set(id, { place: this.counts.bases++, plan, data });
    }
    const base = id ? this.bases.get(id) : undefined;
    const reserve = needsAttention(row) ? 0 : ROOM.inputsForAttention;
    const details: RowDetails = {
      row: this.counts.rows,
      base: base?.place,
      plan: row.plan && this.planData(row.plan, base?.data && base.plan),
      changes:
        changes && this.takes('inputs', [changes], reserve)
          ? { entries: this.entries(changes), count: changes.count, objective: changes.objective }
          : undefined,
    };
    if (details.plan || details.changes) this.block.details.push(details);
  }

  /** Give a `base` only if the page has its plan. */
  private planData(plan: Plan, base?: Plan): PlanData | undefined {
    if (this.left.plans < ROW_SIZE) return undefined;
    const sharesNames = (own: Nonzeros, other: Nonzeros): boolean =>
      this.placeOf(own.names) === this.placeOf(other.names);
    const isDifference = base && sharesNames(plan.values, base.values) && sharesNames(plan.duals, base.duals);
    const values = isDifference ? difference(plan.values, base.values) : plan.values;
    const duals = isDifference ? difference(plan.duals, base.duals) : plan.duals;
    if (!this.takes('plans', [values, duals])) return undefined;
    return { values: this.entries(values), duals: this.entries(duals), ...(isDifference && { isDifference }) };
  }

  /** Takes the room for these, if there is enough. */
  private takes(room: 'plans' | 'inputs', parts: readonly Nonzeros[], reserve = 0): boolean {
    let size = parts.reduce((sum, { index }) => sum + ENTRY_SIZE * index.length, ROW_SIZE);
    if (size + reserve > this.left[room]) return false;
    for (const { names } of parts) if (this.placeOf(names) === undefined) size += JSON.stringify(names).length;
    if (size + reserve > this.left[room]) return false;
    this.left[room] -= size;
    return true;
  }

  /** Undefined for a list that the page does not have yet. Rows that were stored apart have equal copies of a list. */
  private placeOf(names: readonly string[]): number | undefined {
    if (this.places.has(names)) return this.places.get(names);
    const same = this.recentLists.find(
      (list) => list.length === names.length && list.every((name, at) => name === names[at]),
    );
    const place = same && this.places.get(same);
    if (place !== undefined) this.places.set(names, place);
    return place;
  }

  private entries({ names, index, value }: Nonzeros): Entries {
    let place = this.placeOf(names);
    if (place === undefined) {
      place = this.counts.lists++;
      this.places.set(names, place);
      this.recentLists = [names, ...this.recentLists].slice(0, RECENT_LISTS);
      this.block.nameLists.push(names);
    }
    const bytes = [value, index].map(({ buffer, byteOffset, byteLength }) =>
      Buffer.from(buffer, byteOffset, byteLength),
    );
    return [place, Buffer.concat(bytes).toString('base64')];
  }
}

/** The entries in which a plan differs from the base's, whose names it shares. */
function difference(own: Nonzeros, base: Nonzeros): Nonzeros {
  const room = own.index.length + base.index.length;
  const [index, value] = [new Int32Array(room), new Float64Array(room)];
  let size = 0;
  for (let k = 0, b = 0; k < own.index.length || b < base.index.length; ) {
    const at = Math.min(
      k < own.index.length ? own.index[k] : Infinity,
      b < base.index.length ? base.index[b] : Infinity,
    );
    const now = own.index[k] === at ? own.value[k++] : 0;
    const before = base.index[b] === at ? base.value[b++] : 0;
    if (Math.abs(now - before) <= UNSEEN * Math.abs(before)) continue;
    index[size] = at;
    value[size++] = now;
  }
  return { names: own.names, index: index.subarray(0, size), value: value.subarray(0, size) };
}
