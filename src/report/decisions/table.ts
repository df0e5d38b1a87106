/** The table of decisions has a line for each nonzero value and dual of each row of the summary that has a plan. */
import type { Nonzeros } from './plan.js';

export interface Decision {
  /** The row of summary.csv. */
  readonly number: number;
  readonly model: string;
  /** Exactly as its table writes it, or null for a model that is no scenario. */
  readonly scenario: string | null;
  readonly kind: 'value' | 'dual';
  /** The variable or row. */
  readonly name: string;
  readonly value: number;
}

/** The lines that differ only in their name and value: one model's values, or its duals. */
export interface Block extends Omit<Decision, 'name' | 'value'> {
  readonly entries: Nonzeros;
}

export const DECISION_COLUMNS = ['number', 'model', 'scenario', 'kind', 'name', 'value'] as const;
