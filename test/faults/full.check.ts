import { it } from 'vitest';
import { survivesFaults } from './scenario.js';

const files = Number(process.env.SIMPLEX_FAULT_FILES ?? 1000);
/** Large files are held in memory, so these kinds stop growing with the run at three times their usual number. */
const perThousand = (count) => Math.ceil((count * Math.min(files, 3000)) / 1000);

it(`leaves each of ${files} files a current pair of reports, and ends every batch`, {
  timeout: 1800 * Math.max(files, 1000),
}, async ({ signal }) => {
  const size = {
    files,
    packs: perThousand(20),
    tables: perThousand(12),
    batches: perThousand(16),
    heavy: perThousand(12),
    refused: perThousand(4),
    unreachable: perThousand(4),
  };
  console.table(await survivesFaults(size, signal));
});
