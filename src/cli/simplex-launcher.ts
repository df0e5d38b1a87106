/** Starts `simplex` from the bytecode that the build saved, since compiling takes longer than a small model does. */
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

const PROGRAM = `${__dirname}/simplex-program.cjs`;
// V8 checks only its own version and flags, and the source's length. Node patches V8, so the name holds Node's version.
const CACHE = `${__dirname}/simplex-program.${process.version}-${process.platform}-${process.arch}.cache`;

/** A cache begins with the source that it was made from. Without one, or with another's, V8 compiles as usual. */
function bytecodeOf(source: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(CACHE);
    return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

// The build has wrapped it in a function of `require`.
const source = readFileSync(PROGRAM);
const script = new Script(source.toString(), { filename: PROGRAM, cachedData: bytecodeOf(source) });
script.runInThisContext()(require);

/** For the build, which saves it. It covers the functions that have run. */
export const cache = () => ({ path: CACHE, contents: Buffer.concat([source, script.createCachedData()]) });
