import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build-bundles.ts'],
    setupFiles: ['test/support/stay-on-loopback.ts'],
    // These only end a hang; no test measures speed.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
