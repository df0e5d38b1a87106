import { defineConfig } from 'vitest/config';

/** The folders whose tests run the bundles that users get. The others run the source, and need no build. */
const BUILT = 'test/{cli,client,docs,events,faults,infra,integration,released}/**/*.test.ts';

function suite(name: string, include: string, options = {}) {
  return {
    test: {
      name,
      include: [include],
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
      // `npm test` runs these two. The rest take long, or need more than Node.
      suite('unit', 'test/**/*.test.ts', { exclude: [BUILT], globalSetup: ['test/support/build-kernels.ts'] }),
      suite('built', BUILT),
      suite('long', 'test/**/*.long.ts', { testTimeout: 180_000 }),
      suite('faults', 'test/faults/*.check.ts'),
      suite('deadlines', 'test/deadlines/*.check.ts', { testTimeout: 600_000 }),
      suite('deploy', 'test/deploy/*.check.ts', { testTimeout: 180_000, hookTimeout: 900_000 }),
      suite('page', 'test/page/*.check.ts'),
      suite('peers', 'test/peers/*.check.ts', { hookTimeout: 600_000 }),
    ],
  },
});
