/**
 * How much work a sweep lets a warm start take before it solves the scenario cold, with presolve. Work is counted and
 * not timed, so every machine makes the same choices and reaches the same decisions.
 */
import type { Model } from '../model/model.js';

/** What a cold solve costs beside its counted work: setting up, and scaling and copying each entry and variable. */
const OVERHEAD = { fixed: 100_000, entry: 15, variable: 100 };
/** In multiples of a cold solve's work. Near the end of a trial, finishing it is likely to cost less than starting again. */
const FULL_TRIAL = 1.25;
/** The share of a cold solve's work that a warm start gets while it is out of favour. Small changes still finish in that. */
const SHORT_TRIAL = 1 / 16;
/** For each entry and variable, until a cold solve has been counted. Large models take from 300 to several thousand. */
const GUESSED_COLD_WORK = 1000;
const MOST_SHORT_TRIALS = 32;

export class WarmBudget {
  private readonly overhead: number;
  private coldWork: number;
  /** Each full trial that fails in a row doubles the number of short ones that follow it. */
  private shortTrials = 1;
  private shortTrialsLeft = 0;

  constructor({ cost, rowLower, matrix }: Model) {
    const variables = cost.length + rowLower.length;
    this.overhead = OVERHEAD.fixed + OVERHEAD.entry * matrix.start[cost.length] + OVERHEAD.variable * variables;
    this.coldWork = GUESSED_COLD_WORK * (matrix.start[cost.length] + variables);
  }

  get mostWork(): number {
    return (this.overhead + this.coldWork) * (this.shortTrialsLeft > 0 ? SHORT_TRIAL : FULL_TRIAL);
  }

  afterCold(work: number): void {
    this.coldWork = work;
  }

  afterWarm(hasFinished: boolean): void {
    if (this.shortTrialsLeft > 0) this.shortTrialsLeft = hasFinished ? 0 : this.shortTrialsLeft - 1;
    else if (hasFinished) this.shortTrials = 1;
    else {
      this.shortTrialsLeft = this.shortTrials;
      this.shortTrials = Math.min(MOST_SHORT_TRIALS, 2 * this.shortTrials);
    }
  }
}
