/**
 * Starts a program from the V8 bytecode that the build saved, since compiling it takes longer than solving a small model.
 * The build puts a copy of this file beside each such program: NAME.cjs starts NAME-program.cjs.
 *
 * Measured on samples/example1.sx with Node 20: without the cache `simplex` takes 1.4 times the CPU time (medians of 80
 * alternating runs). The cache serves only the version of Node that ran the build.
 */
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

const STEM = `${__filename.slice(0, -'.cjs'.length)}-program`;
const PROGRAM = `${STEM}.cjs`;
// V8 accepts a cache if its own version, its flags and the source's length match. Node patches V8 without changing that
// version, so the file's name holds Node's version too.
const CACHE = `${STEM}.${process.version}-${process.platform}-${process.arch}.cache`;

/**
 * The cache file holds the source that it was made from, followed by the bytecode. If the file is absent or its source
 * differs, this returns undefined and V8 compiles as usual.
 */
function bytecodeOf(source: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(CACHE);
    return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

const source = readFileSync(PROGRAM);
const script = new Script(source.toString(), { filename: PROGRAM, cachedData: bytecodeOf(source) });

/** The build calls this to save the cache. The bytecode covers the functions that have been compiled so far. */
export const cache = () => ({ path: CACHE, contents: Buffer.concat([source, script.createCachedData()]) });

/** The build has wrapped the program in a function that takes these two, and returns its exports. */
export const start = () => script.runInThisContext()(require, PROGRAM);

if (require.main === module) start();
