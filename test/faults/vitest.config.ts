import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** The full fault test, which is too long for `npm test`. */
export default defineConfig({ test: { ...base.test, include: ['test/faults/*.check.ts'] } });
