import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** V8 compiles a function when it is first called, so `simplex` solves an example before its bytecode is saved. */
const afterExample = (launcher) => `const launcher = require('${launcher}'); launcher.start();`;

/** What `solve` calls depends on its files, so all of it is compiled. The flag must be as before when that is saved. */
const whole = (launcher) => `
  v8.setFlagsFromString('--no-lazy');
  const launcher = require('${launcher}');
  v8.setFlagsFromString('--lazy');`;

/** Returns the path and contents of each launched program's bytecode cache, valid for the Node that runs the build. */
export function codeCaches() {
  return [afterExample('./dist/simplex.cjs'), whole('./dist/solve.cjs'), whole('./dist/solve-worker.cjs')].map(cacheOf);
}

function cacheOf(compiling) {
  const script = `${compiling}
    const { path, contents } = launcher.cache();
    process.stderr.write(JSON.stringify([path, contents.toString('base64')]));`;
  const { status, stderr } = spawnSync(process.execPath, ['--eval', script], {
    input: readFileSync('samples/example1.sx'),
    // V8 refuses bytecode that was made under other flags, so NODE_OPTIONS must not be inherited.
    env: { SystemRoot: process.env.SystemRoot },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`No bytecode could be saved: ${stderr}`);
  const [path, base64] = JSON.parse(stderr);
  return [path, Buffer.from(base64, 'base64')];
}
