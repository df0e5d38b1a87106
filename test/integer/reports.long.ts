import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkReport, parseReport } from '../../src/audit/check-report.js';
import { writeModel } from '../../src/index.js';
import { runJob } from '../../src/job/job.js';
import { briefOf } from '../../src/report/brief.js';
import { searchedRemark } from '../../src/report/integer.js';
import { endlessModel, siteModel } from './random-integer-models.js';

const DEPOTS = readFileSync('samples/depots.lp', 'utf8');
const ENDLESS = writeModel(endlessModel(), { format: 'lp' });
const oneRow = (row) => `Maximize\n x\nSubject To\n c: ${row}\nGeneral\n x\nEnd\n`;

async function solved(text, words = '', { solveOptions, limits } = {}) {
  const bytes = Buffer.from(text);
  const first = runJob({ key: 'a.lp', bytes, flags: { words, source: 'command-line' }, solveOptions });
  const output = (await first.search?.(limits)) ?? first;
  const objectionTo = (edit = () => {}) => {
    const report = parseReport(output.json);
    edit(report);
    return checkReport({ bytes, format: 'lp', report }).objection;
  };
  expect(parseReport(output.json)).toEqual(output.report);
  return { ...output, first, objectionTo };
}

describe('the reports of an integer model', () => {
  it('say that the plan is verified, and that its optimality is the word of HiGHS', async () => {
    const { report, text } = await solved(DEPOTS);
    const claim = 'The plan is verified. That none is better is the word of HiGHS.';
    expect(report).toMatchObject({ status: 'optimal', verified: false, objective: 1255, proof: { kind: 'plan' } });
    expect(text).toContain(`OPTIMAL: the minimum is 1255.\n${claim}`);
    expect(text).toContain('binding), with the integer variables fixed:');
    expect(briefOf(report).message).toBe(claim);
  });

  it('need no search for a whole relaxation, and are then verified', async () => {
    const { first, report, objectionTo } = await solved(oneRow('2 x <= 6'));
    expect([first.search, report.verified, objectionTo()]).toEqual([undefined, true, undefined]);
    expect(objectionTo((edited) => edited.proof.duals.fill(0))).toMatch(/its proof does not show that/);
  });

  it('say when only the whole numbers are infeasible, which verify cannot confirm', async () => {
    const { text, objectionTo } = await solved(oneRow('2 x = 1'));
    expect(text).toMatch(/^INFEASIBLE: .* in whole numbers\.\nThe relaxation is feasible/);
    expect(objectionTo()).toMatch(/no proof to check/);
    expect((await solved(oneRow('2 x = -2'))).objectionTo()).toBeUndefined();
  });

  it('give a whole point for an unbounded model', async () => {
    const { report, objectionTo } = await solved(oneRow('2 x >= 1'));
    expect([report.status, objectionTo()]).toEqual(['unbounded', undefined]);
    expect(objectionTo((edited) => edited.proof.point.fill(1.5))).toMatch(/not a whole number/);
  });

  it('refuse --exact by name, and are those of the relaxation under --relax', async () => {
    expect((await solved(DEPOTS, '--exact')).report.error.message).toContain('--exact');
    const { report, objectionTo } = await solved(DEPOTS, '--relax');
    expect([report.integer, report.verified, objectionTo()]).toEqual([undefined, true, undefined]);
  });

  it('name the gap that --gap left', async () => {
    const { report, text, objectionTo } = await solved(ENDLESS, '--gap 1');
    expect(searchedRemark(report.integer)).toBe("(plan verified; within 100% of the best by HiGHS's word)");
    expect(text).toMatch(/^OPTIMAL WITHIN A GAP.*\n.*no plan is better than 0, a gap of 100%/);
    expect(objectionTo()).toBeUndefined();
  });
});

describe('a stopped search', () => {
  it("reports its best plan, and asks for a longer run if the limit was the run's", async () => {
    await solved(DEPOTS);
    const { report, text, searchCutShort, interruptedAt, objectionTo } = await solved(ENDLESS, '', {
      solveOptions: { timeLimit: 1.5 },
    });
    expect(report).toMatchObject({
      status: 'limit-reached',
      error: { code: 'time-limit' },
      integer: { planVerified: true, bound: 0, gap: 1 },
    });
    expect(text.replaceAll('\n', ' ')).toContain(`has the objective ${report.objective}.`);
    expect([searchCutShort, interruptedAt, objectionTo()]).toEqual([true, undefined, undefined]);
    expect(objectionTo((edited) => Object.assign(edited, { status: 'optimal' }))).toMatch(/stopped early/);
  });

  it("is final if the limit was the user's", async () => {
    const { report, searchCutShort } = await solved(ENDLESS, '--time-limit 0.2', { solveOptions: { timeLimit: 60 } });
    expect([report.status, searchCutShort]).toEqual(['limit-reached', undefined]);
  });

  it('spoils only its own model by running out of memory', async () => {
    const large = writeModel(siteModel(1, 250, 900), { format: 'lp' });
    const { report, searchCutShort } = await solved(large, '--no-explain', { limits: { memoryBytes: 1 } });
    expect([report.status, report.error.code, searchCutShort]).toEqual(['limit-reached', 'memory-limit', true]);
    expect((await solved(DEPOTS)).report.objective).toBe(1255);
  });
});

describe('verify', () => {
  const setValue = (report, j, value) => {
    report.variables[j].value = value;
    report.proof.values[j] = value;
  };

  it.each([
    ['a switch of 5e-8', (report) => setValue(report, 0, 5e-8), /open_north is 5e-8, which is not a whole number/],
    ['a switch past its bound', (report) => setValue(report, 0, 2), /outside its bounds/],
    ['a closed depot that ships', (report) => setValue(report, 1, 0), /row south is violated/],
    ['an edited shipment', (report) => setValue(report, 9, 59), /row ash is violated/],
    [
      'an edited value in the list alone',
      (report) => Object.assign(report.variables[2], { value: 0 }),
      /variables\[2\].value/,
    ],
    ['an edited price', (report) => Object.assign(report.constraints[0], { dual: 9 }), /constraints\[0\].dual/],
    [
      'an edited objective',
      (report) => Object.assign(report, { objective: 1200, integer: { ...report.integer, bound: 1200 } }),
      /give the objective 1255/,
    ],
    ['an edited gap', (report) => Object.assign(report.integer, { gap: 0.5 }), /integer.gap/],
    [
      'a bound that the plan passes',
      (report) => Object.assign(report.integer, { bound: 2510, gap: 1 }),
      /own plan is better/,
    ],
    ['a claim to be verified', (report) => Object.assign(report, { verified: true }), /proves only its plan/],
    [
      'a plan passed off as a proved optimum',
      (report) => Object.assign(report, { verified: true, proof: { ...report.proof, kind: 'optimum' } }),
      /does not show that/,
    ],
    ['another status', (report) => Object.assign(report, { status: 'infeasible' }), /status is "infeasible"/],
  ])('accepts the report, and rejects it with %s', async (_, edit, objection) => {
    const { objectionTo } = await solved(DEPOTS);
    expect(objectionTo()).toBeUndefined();
    expect(objectionTo(edit)).toMatch(objection);
  });

  it("rejects the relaxation's report passed off as the model's", async () => {
    const { objectionTo } = await solved(DEPOTS, '--relax');
    const edit = (report) => {
      report.input.options.relax = { value: false, source: 'default' };
      report.model.relaxedIntegers = undefined;
    };
    expect(objectionTo(edit)).toMatch(/has integer variables/);
  });
});
