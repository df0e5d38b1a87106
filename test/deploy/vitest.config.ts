import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Checks that install an emulator and deploy to it, and so stay out of `npm test`. */
export default defineConfig({
  test: { ...base.test, include: ['test/deploy/*.check.ts'], testTimeout: 180_000, hookTimeout: 900_000 },
});
