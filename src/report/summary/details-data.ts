/** What the page knows of a row beyond its line in the table. The page's script uses these types too. */

/**
 * Numbers by name: the place of a list of names, and in base64 the doubles and then their 32-bit indexes into that list.
 * A difference holds only the numbers that differ from the base model's, zeros among them.
 */
export type Entries = readonly [names: number, packed: string, isDifference?: 1];

export interface PlanData {
  readonly values: Entries;
  /** Absent where the page has no room for them. */
  readonly duals?: Entries;
}

/** The model that a scenario table changes. */
export interface BaseData {
  readonly status: string;
  readonly objective: number | null;
  readonly plan?: PlanData;
  readonly inputs?: Entries;
}

export interface RowDetails {
  /** Counted from 0. */
  readonly row: number;
  /** The place of its base model. */
  readonly base?: number;
  readonly plan?: PlanData;
  /** `count` is the number of filled cells, of which `entries` may hold only the first. */
  readonly changes?: { readonly entries: Entries; readonly count: number; readonly objective?: string };
}

/** Each block of the page adds to these lists. */
export interface DetailsData {
  readonly nameLists: (readonly string[])[];
  readonly bases: BaseData[];
  readonly details: RowDetails[];
}
