import { it } from 'vitest';
import { STORY_COUNT } from './batches.js';
import { survivesFaults } from './scenario.js';

it('leaves each of 45 files, 5 packs, 3 tables and a batch of each kind its current results and event under every fault', {
  timeout: 300_000,
}, async ({ signal }) => {
  const size = { files: 45, packs: 5, tables: 3, batches: STORY_COUNT, heavy: 3, refused: 1, unreachable: 1 };
  await survivesFaults(size, signal);
});
