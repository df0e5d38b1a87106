import { expect, it } from 'vitest';
import { rowRestorer, rowShortener } from '../../src/pack/stored-rows.js';
import { runTable, workshopTable } from '../support/tables.js';

it('gives back every kind of row as it was, from under half the text', async () => {
  const { summaryRows } = await runTable(`${workshopTable(100)}bad,oops,,\nshort,1\nfree,,inf,\nworse,,oops,\n`);
  const failed = { name: 'dead', brief: { status: 'failed', objective: null, sha256: null, warnings: 0 } };
  const saved = summaryRows.slice(0, 2).map((row) => ({ ...row, reportPath: row.name }));
  const rows = [
    ...saved,
    ...summaryRows.slice(0, 50),
    failed,
    { name: 'lost', missing: 'why' },
    ...summaryRows.slice(50),
  ];
  const stored = JSON.stringify(rows.map(rowShortener()));
  expect(JSON.parse(stored).map(rowRestorer())).toEqual(rows);
  expect(stored.length).toBeLessThan(JSON.stringify(rows).length / 2);
});
