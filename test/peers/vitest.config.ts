import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

/** Checks that need another solver installed, and so stay out of `npm test`. */
export default defineConfig({ test: { ...base.test, include: ['test/peers/*.check.ts'] } });
