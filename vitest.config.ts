import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

/** The folders whose tests run the bundles that users get. The others run the source, and need no build. */
const BUILT = 'test/{cli,client,docs,events,faults,infra,integration,released}/**/*.test.ts';

/** These replace modules, so each needs a process of its own. */
const MOCKING = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && readFileSync(path, 'utf8').includes('vi.mock('));
const FROM_SOURCE = { globalSetup: ['test/support/build-kernels.ts'] };
/** Loading the modules anew for each file would take a third of the time. */
const SHARING_MODULES = {
  isolate: false,
  setupFiles: ['test/support/stay-on-loopback.ts', 'test/support/undo-stubs.ts'],
};

function suite(name: string, include: string | string[], options = {}) {
  return {
    test: {
      name,
      include: [include].flat(),
      globalSetup: ['test/support/build-bundles.ts'],
      setupFiles: ['test/support/stay-on-loopback.ts'],
      // These only end a hang; no test measures speed.
      testTimeout: 60_000,
      hookTimeout: 60_000,
      ...options,
    },
  };
}

export default defineConfig({
  test: {
    projects: [
      // `npm test` runs these three. The rest take long, or need more than Node.
      suite('unit', 'test/**/*.test.ts', { ...FROM_SOURCE, ...SHARING_MODULES, exclude: [BUILT, ...MOCKING] }),
      suite('mocking', MOCKING, FROM_SOURCE),
      suite('built', BUILT, { ...SHARING_MODULES, exclude: MOCKING }),
      suite('long', 'test/**/*.long.ts', { testTimeout: 180_000 }),
      suite('faults', 'test/faults/*.check.ts'),
      suite('deadlines', 'test/deadlines/*.check.ts', { testTimeout: 600_000 }),
      suite('deploy', 'test/deploy/*.check.ts', { testTimeout: 180_000, hookTimeout: 900_000 }),
      suite('page', 'test/page/*.check.ts'),
      suite('peers', 'test/peers/*.check.ts', { hookTimeout: 600_000 }),
    ],
  },
});
