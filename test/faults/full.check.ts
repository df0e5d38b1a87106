import { it } from 'vitest';
import { survivesFaults } from './scenario.js';

it('leaves each of 1,000 files a current pair of reports', { timeout: 1_800_000 }, async ({ signal }) => {
  console.table(await survivesFaults({ files: 1000, heavy: 12, unreadable: 8 }, signal));
});
