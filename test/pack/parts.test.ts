import { describe, expect, it } from 'vitest';
import { Chain } from '../../src/pack/chain.js';
import { PreparedTable } from '../../src/pack/prepared-table.js';
import { solvePart } from '../../src/pack/solve.js';
import { rowRestorer, rowShortener } from '../../src/pack/stored-rows.js';
import { workshopTable } from '../support/tables.js';
import { all, openTable, runTable, TIED, tiedTable } from './run-table.js';

const plansOf = (outputs) => outputs.map(({ row }) => row.plan);
const KNAPSACK = 'Maximize\n 5 a + 4 b + 3 c\nSubject To\n room: 4 a + 3 b + 2 c <= 6\nBinaries\n a b c\nEnd\n';

describe('a table with tied plans', () => {
  it('gives the same ones wherever its part is interrupted, if the chain is replayed', async () => {
    const { pack, parts, outputs } = await runTable(tiedTable(30), { model: TIED });
    const { members } = parts[0];
    let differing = 0;
    for (let done = 1; done < members.length; done++) {
      const { replay } = outputs[done - 1];
      const continued = await all(solvePart(pack, members.slice(done - replay), { first: done + 1, replay }));
      expect(plansOf(continued)).toEqual(plansOf(outputs.slice(done)));
      const [afresh] = await all(solvePart(pack, [members[done]], { first: done + 1 }));
      if (afresh.row.plan.values.index[0] !== outputs[done].row.plan.values.index[0]) differing++;
    }
    expect(differing).toBeGreaterThan(0);
  });

  it('gives the same ones from stored members, and whatever was solved before', async () => {
    const { pack, parts, outputs } = await runTable(tiedTable(30), { model: TIED });
    const stored = parts[0].members.map((member) => ({
      name: member.name,
      bytes: Buffer.from(JSON.stringify(member.scenario)),
    }));
    await all(solvePart(pack, stored.toReversed()));
    expect(plansOf(await all(solvePart(structuredClone(pack), stored)))).toEqual(plansOf(outputs));
  });

  it('ends a chain after a fixed amount of work, and the next owes it nothing', async () => {
    const { pack, parts } = await openTable(tiedTable(60), { model: TIED });
    const table = Object.assign(new PreparedTable(pack.job, pack.table), { entries: 2e9 });
    const solveFrom = (start) => {
      const chain = new Chain(table, table.base());
      return parts[0].members.slice(start).map(({ scenario }) => [chain.solve(scenario, {}).row.plan, chain.length]);
    };
    const whole = solveFrom(0);
    const next = whole.findIndex(([, length]) => length === 0) + 1;
    expect(next).toBeGreaterThan(1);
    expect(solveFrom(next)).toEqual(whole.slice(next));
  });

  it('reports the wanted scenario as interrupted if time ends in the replay', async () => {
    const { pack, parts } = await runTable(tiedTable(30), { model: TIED });
    const attempt = () => ({ solveOptions: { timeLimit: 0 } });
    expect(await all(solvePart(pack, parts[0].members, { first: 21, replay: 20, attempt }))).toMatchObject([
      { row: { name: 's20' }, interruptedAt: {} },
    ]);
  });
});

describe("a table's parts", () => {
  it('are the same for its wide and its long shape', async () => {
    const numbers = Array.from({ length: 5010 }, (_, k) => k);
    const wide = `scenario,cost:chairs,rhs:timber\n${numbers.map((k) => `s${k},${k},\n`).join('')}`;
    const long = `scenario,change,value\n${numbers.map((k) => `s${k},cost:chairs,${k}.000\n`).join('')}`;
    for (const { parts } of await Promise.all([openTable(wide), openTable(long)])) {
      expect(parts.map(({ first, members }) => [first, members.length])).toEqual([
        [1, 5000],
        [5001, 10],
      ]);
    }
  });
});

describe("a scenario's row", () => {
  it('has its name as written, its sense, its changes and its plan', async () => {
    const table = 'scenario,rhs:one,objective\n=a/b,2,\nleast,,min a\n';
    const { rows } = await runTable(table, { key: 'sub/tied.lp', model: TIED.replace('a +', '3 a +') });
    expect(rows).toMatchObject([
      { scenario: '=a/b', model: 'tied.lp', brief: { sense: 'maximize', objective: 6 }, changes: { count: 1 } },
      { scenario: 'least', brief: { sense: 'minimize', objective: 0 }, changes: { objective: 'min a' } },
    ]);
    const { values, duals } = rows[0].plan;
    expect([values, duals].map(({ names, index, value }) => [names[index[0]], ...value])).toEqual([
      ['a', 2],
      ['one', 3],
    ]);
  });

  it('leaves what holds for the whole table to the first', async () => {
    const { rows } = await runTable('rhs:room\n5\n6\n', { model: KNAPSACK, words: '--relax' });
    expect(rows.map(({ brief, table }) => [brief.warnings, table?.warnings, table?.base.status])).toEqual([
      [0, [expect.stringContaining('relaxation')], 'optimal'],
      [0, undefined, undefined],
    ]);
  });

  it('has the whole-number plan of an integer model, as the unchanged model has', async () => {
    const { rows, outputs } = await runTable('rhs:room\n7\n4\n', { model: KNAPSACK });
    expect(rows.map(({ brief, plan }) => [brief.objective, [...plan.values.value]])).toEqual([
      [9, [1, 1]],
      [5, [1]],
    ]);
    expect(rows[0].table.base.objective).toBe(8);
    expect(outputs.map(({ replay }) => replay)).toEqual([0, 0]);
  });

  it('comes back from JSON as it was, from under half the text', async () => {
    const table = await runTable(`${workshopTable(100)}bad,oops,,\nshort,1\nfree,,inf,\nworse,,oops,\n`);
    const failed = { name: 'dead', brief: { status: 'failed', objective: null, sha256: null, warnings: 0 } };
    const saved = table.rows.slice(0, 2).map((row) => ({ ...row, reportPath: row.name }));
    const rows = [
      ...saved,
      ...table.rows.slice(0, 50),
      failed,
      { name: 'lost', missing: 'why' },
      ...table.rows.slice(50),
    ];
    const stored = JSON.stringify(rows.map(rowShortener()));
    expect(JSON.parse(stored).map(rowRestorer())).toEqual(rows);
    expect(stored.length).toBeLessThan(JSON.stringify(rows).length / 2);
  });
});
