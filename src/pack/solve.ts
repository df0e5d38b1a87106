/** Solves the members of a pack. The `solve` command and the Lambda functions both call `solvePart`. */

import { posix } from 'node:path';
import { type ScenarioRow, UNCHANGED } from '../formats/scenarios/scenario-row.js';
import type { SearchLimits } from '../integer/search.js';
import { type Attempt, type JobOutput, runJob, unsolvedJob } from '../job/job.js';
import { briefOf } from '../report/brief.js';
import { planOfReport } from '../report/decisions/plan.js';
import type { TableFacts } from '../report/summary/summary.js';
import { Chain } from './chain.js';
import { isTableKey, memberKey, modelKeyOfTable } from './names.js';
import type { Member, MemberError, Pack, PackJob, Solved } from './pack.js';
import { type Base, type PreparedTable, preparedTable } from './prepared-table.js';

export interface PartOptions {
  /** The place in the pack, from 1, of the first member that is wanted. */
  readonly first?: number;
  /** So many members come before that one, and are solved only to reach its start: see `Solved.replay`. */
  readonly replay?: number;
  /** Asked before each member that is wanted. The first one's time limit also covers all that precedes it. */
  readonly attempt?: (isFirst: boolean) => Attempt;
  /** For the searches of integer models. */
  readonly search?: SearchLimits;
}

/** The most that is spent on the search for a table's unchanged model, which nobody has asked for. */
const BASE_SEARCH_SECONDS = 10;

const OUT_OF_TIME = { code: 'time-limit', message: 'The time limit was reached before a verdict.' };

/**
 * Solves one more member each time that it is asked, and stops after one that a time limit has interrupted. Bad input
 * gives `invalid-input` rows; a fault of the solver is thrown.
 */
export async function* solvePart(
  { job, table }: Pack,
  members: readonly Member[],
  { first = 1, replay = 0, attempt = () => ({}), search }: PartOptions = {},
): AsyncGenerator<Solved> {
  if (table) {
    const scenarios = members.map(scenarioOf);
    return yield* solveScenarios(preparedTable(job, table), scenarios, { first, replay, attempt, search });
  }
  for (const [at, member] of members.entries()) {
    const own = memberJob(job, member);
    if ('scenario' in member) throw new Error('A scenario came without its table');
    let output =
      'error' in member
        ? unsolvedJob(own, 'invalid-input', member.error)
        : runJob({ ...own, ...attempt(at === 0), bytes: member.bytes });
    if (output.search) output = await output.search(search);
    yield solvedOf(member.name, output);
    if (output.interruptedAt) return;
  }
}

async function* solveScenarios(
  table: PreparedTable,
  scenarios: readonly ScenarioRow[],
  { first, replay, attempt, search }: PartOptions & Required<Omit<PartOptions, 'search'>>,
): AsyncGenerator<Solved> {
  const given = attempt(true);
  const deadline = performance.now() / 1e3 + (given.solveOptions?.timeLimit ?? Infinity);
  const timeLeft = () => ({ solveOptions: { timeLimit: Math.max(0, deadline - performance.now() / 1e3) } });
  // A scenario that goes on from a checkpoint has its start, and may need all of the time.
  let base = table.base(given.resumeFrom ? 0 : timeLeft().solveOptions.timeLimit);
  let chain = new Chain(table, base ?? table.unsolvedBase);
  const outOfTime = (scenario: ScenarioRow): Solved => ({
    ...chain.unsolved(scenario, 'limit-reached', OUT_OF_TIME),
    interruptedAt: {},
    replay: 0,
  });

  try {
    if (!given.resumeFrom) {
      const isReached = base && scenarios.slice(0, replay).every((one) => !chain.solve(one, timeLeft()).interruptedAt);
      if (!isReached) return yield outOfTime(scenarios[replay]);
    }
    for (let at = replay; at < scenarios.length; at++) {
      const own = at === replay ? { ...given, ...timeLeft() } : attempt(false);
      if (!base && at > replay) {
        base = table.base(own.solveOptions?.timeLimit);
        if (!base) return yield outOfTime(scenarios[at]);
        chain = new Chain(table, base);
      }
      let output = chain.solve(scenarios[at], own);
      if (output.search) output = await output.search(search);
      const solved = { ...output, replay: chain.length };
      if (first === 1 && at === replay) {
        const seconds = Math.min(timeLeft().solveOptions.timeLimit, BASE_SEARCH_SECONDS);
        const facts = await factsOf(table, base ?? table.unsolvedBase, seconds, search);
        yield { ...solved, row: { ...solved.row, table: facts } };
      } else yield solved;
      if (output.interruptedAt) return;
    }
  } finally {
    chain.end();
  }
}

/** The page compares each scenario with the model as it is. An integer model needs a search of its own for that. */
async function factsOf(
  table: PreparedTable,
  base: Base,
  timeLimit: number,
  limits?: SearchLimits,
): Promise<TableFacts> {
  if (table.isChained || base.facts.base) return base.facts;
  const relaxed = new Chain(table, base).solve(UNCHANGED, { solveOptions: { timeLimit } });
  const { brief, plan } = ((await relaxed.search?.(limits)) ?? relaxed).row;
  if (brief.errorCode !== undefined) return base.facts;
  return {
    ...base.facts,
    base: { status: brief.status, objective: brief.objective, plan, inputs: table.ownNumbers() },
  };
}

/** For a member that never reached the solver, or never came back from it. A scenario gets reports too. */
export function unsolvedMember(
  { job }: Pick<Pack, 'job'>,
  member: Pick<Member, 'name' | 'warnings'>,
  status: 'failed' | 'invalid-input' | 'limit-reached',
  error: MemberError,
): Solved {
  const solved = solvedOf(member.name, unsolvedJob(memberJob(job, member), status, error));
  if (!isTableKey(job.key)) return solved;
  const model = posix.basename(modelKeyOfTable(job.key) ?? '');
  return { ...solved, row: { ...solved.row, scenario: member.name, model } };
}

/** Whether a table's model, as it is, takes longer than this to solve. */
export function isSlowTable({ job, table }: Pack, seconds: number): boolean {
  return table !== undefined && preparedTable(job, table).base(seconds) === undefined;
}

function memberJob(pack: PackJob, { name, warnings = [] }: Pick<Member, 'name' | 'warnings'>): PackJob {
  return {
    ...pack,
    key: memberKey(pack.key, name),
    path: memberKey(pack.path ?? pack.key, name),
    warnings: [...(pack.warnings ?? []), ...warnings],
  };
}

/** A stored part holds each scenario as the bytes of its JSON. */
function scenarioOf(member: Member): ScenarioRow {
  if ('error' in member) throw new Error('A scenario was stored without its cells');
  return 'scenario' in member ? member.scenario : JSON.parse(new TextDecoder().decode(member.bytes));
}

function solvedOf(name: string, { report, text, json, interruptedAt, searchCutShort }: JobOutput): Solved {
  const row = { name, brief: briefOf(report), plan: planOfReport(report) };
  return { row, reports: { report, text, json }, interruptedAt, searchCutShort, replay: 0 };
}
