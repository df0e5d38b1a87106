// Consecutive outcomes as JSON, which is how they leave a worker and how they lie on disk. Plans are far larger than
// rows and are seldom read, so they are a text of their own.
import { rowRestorer, rowShortener, type StoredRow } from '../pack/stored-rows.js';
import { planRestorer, planShortener, type StoredPlan } from '../report/decisions/stored-plan.js';
import type { SolvedRow } from '../report/summary/summary.js';
import { type NamedOutcome, outcomeOfRow } from './outcomes.js';

export interface StoredOutcomes {
  readonly rows: string;
  readonly plans: string;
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
  return { rows: JSON.stringify(rows), plans: JSON.stringify(plans) };
}

export function restoreOutcomes(rows: string): Restored[] {
  return (JSON.parse(rows) as StoredRow<Restored>[]).map(rowRestorer<Restored>());
}

export function withPlans(outcomes: readonly Restored[], plans: string): Restored[] {
  const restored = planRestorer();
  const stored: (StoredPlan | null)[] = JSON.parse(plans);
  return stored.map((plan, at) => (plan ? { ...outcomes[at], plan: restored(plan) } : outcomes[at]));
}

/** About how much memory an outcome takes without its plan, in numbers. */
export function cellsOf({ decisions, changes }: Restored): number {
  return CELLS_OF_ROW + (decisions?.numbers.length ?? 0) + (changes?.index.length ?? 0);
}

export function withLine(outcome: Restored): NamedOutcome {
  return 'status' in outcome ? outcome : outcomeOfRow(outcome);
}
