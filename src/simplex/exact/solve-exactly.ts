/** From any basis to a verdict in fractions that has passed the exact check. A basis near the optimum saves steps. */

import { exactModel } from '../../model/exact-model.js';
import type { ExactVerdict } from '../../model/exact-proof.js';
import type { Model } from '../../model/model.js';
import type { Basis, Failure, LimitReached, Verdict } from '../../model/result.js';
import { findExactObjection } from '../../verify/exact.js';
import { ExactBasis } from './exact-basis.js';
import { ExactSimplex } from './exact-simplex.js';
import { exactVerdict } from './exact-verdict.js';
import { type IntegerLp, integerLp } from './integer-lp.js';
import type { Budget } from './lifting.js';

/** Of variables, rows and nonzeros together. As a fraction, each takes several hundred bytes. */
const MOST_NUMBERS = 5_000_000;
/** Of a solution's fractions together. Their report must fit in one string, which holds 512 million characters. */
const MOST_DIGITS = 250_000_000;
/** A sum this far below its terms counts as cancelled. That decides which step is tried first, never a verdict. */
const CANCELLATION = 1e-9;

/** The exact solver shares no code with the floating-point one, so it states for itself what it needs of that. */
interface Attempt {
  readonly outcome: Verdict | LimitReached | Failure;
  readonly basis: Basis;
}

interface Monitor {
  iterations: number;
  limit(): LimitReached['limit'] | undefined;
}

/** Ends the solve from any depth of the arithmetic. */
class Stopped extends Error {
  constructor(readonly outcome: LimitReached | Failure) {
    super(outcome.status);
  }
}

export function fitsExactSolver({ cost, rowLower, matrix }: Model, mostNumbers = MOST_NUMBERS): boolean {
  return cost.length + rowLower.length + matrix.start[cost.length] <= mostNumbers;
}

/** Goes on from the floating-point attempt, whatever it found. The exact steps count towards the same limits. */
export function solveExactly(model: Model, start: Attempt, monitor: Monitor, mostSteps = Infinity): Attempt {
  if (start.outcome.status === 'limit-reached') return start;
  const basis = start.basis.slice();
  if (!fitsExactSolver(model)) {
    return { outcome: tooLarge(`The model has more than ${MOST_NUMBERS} variables, rows and nonzeros`), basis };
  }
  const { objective } = start.outcome;
  const progress = { objective: objective ?? Number.NaN, violation: objective === null ? Number.NaN : 0 };
  const stopAt = (limit: LimitReached['limit'] | undefined): void => {
    if (limit) throw new Stopped({ status: 'limit-reached', objective: null, limit, progress });
  };
  const budget: Budget = {
    checkTime: () => stopAt(monitor.limit() === 'time' ? 'time' : undefined),
    checkSize(bits) {
      if (bits * Math.log10(2) <= MOST_DIGITS) return;
      throw new Stopped(tooLarge(`The fractions need more than ${MOST_DIGITS} digits`));
    },
  };
  const lastStep = monitor.iterations + mostSteps;
  const beforeStep = (): void => {
    if (monitor.iterations >= lastStep) throw new Stopped(failure('The exact solver made too little progress.'));
    stopAt(monitor.limit());
    monitor.iterations++;
  };

  try {
    const exact = exactModel(model);
    const lp = integerLp(exact);
    const run = () => new ExactSimplex(new ExactBasis(lp, basis, budget), beforeStep).run(suspectsOf(model, start));
    const verdict = crossedBounds(lp) ?? exactVerdict(exact, lp, run(), budget);
    const objection = findExactObjection(exact, verdict);
    return { outcome: objection ? failure(`The exact check failed: ${objection}.`) : verdict, basis };
  } catch (error) {
    if (error instanceof Stopped) return { outcome: error.outcome, basis };
    throw error;
  }
}

/** The variables and rows that take part in the floating-point proof of infeasibility, if there is one. */
function suspectsOf({ cost, matrix }: Model, { outcome }: Attempt): number[] {
  if (outcome.status !== 'infeasible' || outcome.proof.kind !== 'farkas') return [];
  const { multipliers } = outcome.proof;
  const remains = (j: number): boolean => {
    let [sum, magnitude] = [0, 0];
    for (let e = matrix.start[j]; e < matrix.start[j + 1]; e++) {
      const term = matrix.value[e] * multipliers[matrix.index[e]];
      sum += term;
      magnitude += Math.abs(term);
    }
    return Math.abs(sum) > CANCELLATION * magnitude;
  };
  const rows = [...multipliers.keys()].filter((i) => multipliers[i] !== 0);
  return [...[...cost.keys()].filter(remains), ...rows.map((i) => cost.length + i)];
}

function crossedBounds(lp: IntegerLp): ExactVerdict | undefined {
  const crossed = lp.lower.findIndex((lower, k) => lower !== undefined && lower > (lp.upper[k] ?? lower));
  if (crossed < 0) return undefined;
  const [of, index] = crossed < lp.n ? (['column', crossed] as const) : (['row', crossed - lp.n] as const);
  const proof = { kind: 'crossed-bounds', of, index } as const;
  return { status: 'infeasible', objective: null, proof, exact: { ...proof, objective: null } };
}

function tooLarge(found: string): Failure {
  return failure(`${found} in all, which is too many for an exact solve. Leave out --exact.`);
}

function failure(reason: string): Failure {
  return { status: 'failed', objective: null, reason };
}
