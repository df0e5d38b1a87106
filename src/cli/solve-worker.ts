// The entry point of `solve`'s worker threads. It hands the pool the functions of solve/worker.ts, from saved bytecode.
import { createRequire } from 'node:module';

export default createRequire(import.meta.url)('./solve-worker.cjs').start();
