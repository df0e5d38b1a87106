// Consecutive outcomes as JSON in UTF-8, which is how they leave a worker and how they lie on disk. Plans are far
// larger than rows and are seldom read, so they are a text of their own.
import { rowRestorer, rowShortener, type StoredRow } from '../pack/stored-rows.js';
import { planRestorer, planShortener, type StoredPlan } from '../report/decisions/stored-plan.js';
import type { SolvedRow } from '../report/summary/summary.js';
import { type NamedOutcome, outcomeOfRow } from './outcomes.js';

export interface StoredOutcomes {
  readonly rows: Uint8Array;
  readonly plans: Uint8Array;
}

/** A scenario's line follows from its row, so it is not stored. */
export type Restored = NamedOutcome | SolvedRow;

/** A row's other fields take about as much memory as this many cells. */
const CELLS_OF_ROW = 100;

export function storeOutcomes(outcomes: readonly Restored[]): StoredOutcomes {
  const [shortRow, shortPlan] = [rowShortener<Restored>(), planShortener()];
  const leftOut = { status: undefined, detail: undefined, warning: undefined };
  const rows = outcomes.map((outcome) =>
    shortRow({ ...outcome, plan: undefined, ...(outcome.brief?.sweep && leftOut) } as Restored),
  );
  const plans = outcomes.map(({ plan }) => (plan ? shortPlan(plan) : null));
  return { rows: Buffer.from(JSON.stringify(rows)), plans: Buffer.from(JSON.stringify(plans)) };
}

function parsed<Item>({ buffer, byteOffset, length }: Uint8Array): Item[] {
  return JSON.parse(Buffer.from(buffer, byteOffset, length).toString());
}

export function restoreOutcomes(rows: Uint8Array): Restored[] {
  return parsed<StoredRow<Restored>>(rows).map(rowRestorer<Restored>());
}

export function withPlans(outcomes: readonly Restored[], plans: Uint8Array): Restored[] {
  const restored = planRestorer();
  return parsed<StoredPlan | null>(plans).map((plan, at) =>
    plan ? { ...outcomes[at], plan: restored(plan) } : outcomes[at],
  );
}

/** About how much memory an outcome takes without its plan, in numbers. */
export function cellsOf({ decisions, changes }: Restored): number {
  return CELLS_OF_ROW + (decisions?.numbers.length ?? 0) + (changes?.index.length ?? 0);
}

export function withLine(outcome: Restored): NamedOutcome {
  return 'status' in outcome ? outcome : outcomeOfRow(outcome);
}
