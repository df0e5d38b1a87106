#!/usr/bin/env node
import { createRequire } from 'node:module';

// `solve` is often over in a second, so it is also built as a program of its own, which starts from saved bytecode.
if (process.argv[2] === 'solve') createRequire(import.meta.url)('./solve.cjs').start();
else await import('./all-commands.js');
