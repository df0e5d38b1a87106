import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const TRAINING_RUN = `
  const { path, contents } = require('./dist/simplex.cjs').cache();
  process.stderr.write(JSON.stringify([path, contents.toString('base64')]));`;

/** The path and contents of the bytecode of `simplex`, for the Node that runs the build, once it has solved an example. */
export function codeCache() {
  const { status, stderr } = spawnSync(process.execPath, ['--eval', TRAINING_RUN], {
    input: readFileSync('samples/example1.sx'),
    // V8 refuses bytecode that was made under other flags.
    env: { SystemRoot: process.env.SystemRoot },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`simplex failed on the manual's example: ${stderr}`);
  const [path, base64] = JSON.parse(stderr);
  return [path, Buffer.from(base64, 'base64')];
}
