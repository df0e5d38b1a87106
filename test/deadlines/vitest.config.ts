import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Checks that wait for real deadlines, and so stay out of `npm test`. */
export default defineConfig({ test: { ...base.test, include: ['test/deadlines/*.check.ts'], testTimeout: 600_000 } });
