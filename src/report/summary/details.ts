/** Chooses the plans and inputs that the page carries. They can be far larger than a page should be. */
import type { Nonzeros, Plan } from '../decisions/plan.js';
import { difference, encodeEntries } from '../decisions/stored-plan.js';
import type { DetailsData, Entries, PlanData } from './details-data.js';
import { needsAttention, tableIdOf } from './page-rows.js';
import type { Row, SolvedRow } from './summary.js';

/** In characters. */
const ROOM = { values: 10_000_000, duals: 3_000_000, inputs: 4_000_000 };
/** The last of the room for inputs is only for rows that need attention. */
const KEPT_FOR_ATTENTION = 1_000_000;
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
  private readonly left = { ...ROOM };
  /** By table: the place of its base model, and the parts of that one's plan which the page has. */
  private readonly bases = new Map<string, { readonly place: number; readonly kept: Partial<Plan> }>();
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
      this.block.bases.push({ status, objective, plan: data, inputs: inputs && this.entries('inputs', inputs) });
      const kept = { values: data && plan.values, duals: data?.duals && plan?.duals };
      this.bases.set(id, { place: this.counts.bases++, kept });
    }
    const base = id ? this.bases.get(id) : undefined;
    const plan = row.plan && this.planData(row.plan, base?.kept);
    const entries = changes && this.entries('inputs', changes, needsAttention(row) ? 0 : KEPT_FOR_ATTENTION);
    if (!plan && !entries) return;
    const inputs = entries && { entries, count: changes.count, objective: changes.objective };
    this.block.details.push({ row: this.counts.rows, base: base?.place, plan, changes: inputs });
  }

  private planData(plan: Plan, base: Partial<Plan> = {}): PlanData | undefined {
    const part = (kind: keyof Plan): Entries | undefined => {
      const [own, other] = [plan[kind], base[kind]];
      if (!other || this.placeOf(own.names) !== this.placeOf(other.names)) return this.entries(kind, own);
      const entries = this.entries(kind, difference(own, other, UNSEEN));
      return entries && [entries[0], entries[1], 1];
    };
    const values = part('values');
    return values && { values, duals: part('duals') };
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

  /** Undefined if they do not fit in what is left of their room, less the `reserve`. */
  private entries(room: keyof typeof ROOM, entries: Nonzeros, reserve = 0): Entries | undefined {
    const { names, index } = entries;
    const left = this.left[room] - reserve;
    let size = ROW_SIZE + ENTRY_SIZE * index.length;
    if (size > left) return undefined;
    let place = this.placeOf(names);
    for (let at = 0; place === undefined && at < names.length && size <= left; at++) size += names[at].length + 3;
    if (size > left) return undefined;
    this.left[room] -= size;
    if (place === undefined) {
      place = this.counts.lists++;
      this.places.set(names, place);
      this.recentLists = [names, ...this.recentLists].slice(0, RECENT_LISTS);
      this.block.nameLists.push(names);
    }
    return [place, encodeEntries(entries)];
  }
}
