/** Says of an integer model's result what our check proved, and what is only the word of HiGHS. */
import type { IntegerResult, SearchLimit } from '../model/integer.js';
import { plain, shortNumber } from './layout.js';
import type { Report } from './schema.js';

type Search = NonNullable<Report['integer']>;

const STOPS: Record<SearchLimit, readonly [code: string, cause: string]> = {
  time: ['time-limit', 'reached the time limit'],
  memory: ['memory-limit', 'ran out of memory'],
  signal: ['search-stopped', 'was stopped'],
  searches: ['search-limit', 'gave up, as too many points from HiGHS failed the check'],
};

/** The fields in which the report differs from that of the result's linear part. */
export function integerFields(result: IntegerResult, { proof }: Pick<Report, 'proof'>): Partial<Report> {
  const { status, verified, integer } = result;
  const fields: Partial<Report> = { status, verified, integer };
  if (proof?.kind === 'optimum') {
    const relaxedDuals = result.status === 'optimal' && result.relaxedDuals;
    fields.proof = relaxedDuals ? { ...proof, duals: Array.from(relaxedDuals, plain) } : { ...proof, kind: 'plan' };
  }
  if (result.status === 'limit-reached' && !('progress' in result)) {
    const [code, cause] = STOPS[result.limit];
    fields.error = { code, message: `The search for whole numbers ${cause}. ${standing(result.objective, integer)}` };
  }
  return fields;
}

function standing(objective: number | null, search: Search): string {
  const plan =
    objective === null
      ? 'It had found no plan, though there may be one.'
      : `Its best plan is verified, and has the objective ${shortNumber(objective)}.`;
  return search.bound === null ? plan : `${plan} ${boundText(search.bound, search.gap)}`;
}

const percentText = (gap: number): string => `${Number((100 * gap).toPrecision(3))}%`;

function boundText(bound: number, gap: number | null): string {
  const share = gap === null ? '' : `, a gap of ${percentText(gap)}`;
  return `By the word of HiGHS, no plan is better than ${shortNumber(bound)}${share}.`;
}

/** For a verdict that our check has not proved in whole. Other results have no such sentence. */
export function searchedText({ status, verified, integer, objective }: Report): string | undefined {
  if (!integer || verified) return undefined;
  if (status === 'infeasible') {
    return 'The relaxation is feasible, so only the whole numbers stand in the way. That is the word of HiGHS, and is not verified.';
  }
  if (status !== 'optimal') return undefined;
  const { bound, gap } = integer;
  const best =
    bound === null || bound === objective ? 'That none is better is the word of HiGHS.' : boundText(bound, gap);
  return `The plan is verified. ${best}`;
}

/** The same in a few words, for a model's line. A search that --gap ended has not found that its plan is best. */
export function searchedRemark({ planVerified, gap }: Search): string {
  if (!planVerified) return "(by HiGHS's word)";
  if (gap === 0) return "(plan verified; best by HiGHS's word)";
  return `(plan verified; within ${gap === null ? '--gap' : percentText(gap)} of the best by HiGHS's word)`;
}
