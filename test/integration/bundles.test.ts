import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bytesLoadedAtStart } from '../../bench/bundle-size.js';
import { distFile } from '../../src/local/dist.js';

it.each(readdirSync('functions').map((file) => basename(file, '.ts')))(
  'starts the %s function with under 1 MB of code',
  (name) => {
    expect(bytesLoadedAtStart(distFile(`lambda/${name}/index.mjs`))).toBeLessThan(1e6);
  },
);

it('bundles every package that the commands and the client load, except those under "dependencies"', () => {
  const entryPoints = [
    'simplex-batch.js',
    'solve-program.cjs',
    'solve-worker-program.cjs',
    'client.js',
    'index.js',
    'local/runtime.js',
  ].map(distFile);
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external', outdir: 'unused' } as const;
  const { inputs } = buildSync({ ...options, entryPoints, splitting: true, metafile: true, write: false }).metafile;
  const imports = Object.values(inputs).flatMap((input) => input.imports);
  const packages = imports.filter(({ external, path }) => external && !isBuiltin(path)).map(({ path }) => path);
  // The public types need zod as well.
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(new Set([...packages, 'zod'])).toEqual(new Set(Object.keys(dependencies)));
});

describe('the built simplex', () => {
  const CACHE = `simplex-program.${process.version}-${process.platform}-${process.arch}.cache`;
  const EXAMPLE = readFileSync('samples/example1.sx');

  function copyOf(...files) {
    const folder = mkdtempSync(join(tmpdir(), 'simplex-built-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    for (const file of ['simplex.cjs', 'simplex-program.cjs', ...files])
      copyFileSync(distFile(file), join(folder, file));
    return folder;
  }
  const run = (folder, input, ...flags) =>
    spawnSync(process.execPath, [...flags, join(folder, 'simplex.cjs')], { input, encoding: 'utf8' });
  const SOLVED = { status: 0, stderr: '', stdout: expect.stringContaining('is  -33.000000000000') };

  it('solves with its bytecode, without it, and where V8 refuses it', () => {
    expect(run(copyOf(CACHE), EXAMPLE)).toMatchObject(SOLVED);
    expect(run(copyOf(), EXAMPLE)).toMatchObject(SOLVED);
    expect(run(copyOf(CACHE), EXAMPLE, '--no-opt')).toMatchObject(SOLVED);
  });

  it('runs code that its bytecode leaves out', () => {
    expect(run(copyOf(CACHE), gzipSync(EXAMPLE))).toMatchObject(SOLVED);
    expect(run(copyOf(CACHE), `# simplex --engine sparse\n${EXAMPLE}`)).toMatchObject(SOLVED);
    expect(run(copyOf(CACHE), '1 1 x').status).toBe(2);
  });

  it('ignores the bytecode of another program of the same length', () => {
    const folder = copyOf(CACHE);
    const program = join(folder, 'simplex-program.cjs');
    writeFileSync(program, readFileSync(program, 'utf8').replace('Variable names', 'VARIABLE NAMES'));
    expect(run(folder, EXAMPLE).stdout).toContain('VARIABLE NAMES');
  });
});

it.each(['solve', 'solve-worker'])('saves bytecode for %s that V8 accepts', (name) => {
  const probe = `
    vm.Script = class extends vm.Script {
      constructor(...given) { super(...given); console.log(this.cachedDataRejected); }
    };
    require(${JSON.stringify(distFile(`${name}.cjs`))});`;
  const env = { SystemRoot: process.env.SystemRoot };
  expect(spawnSync(process.execPath, ['--eval', probe], { env, encoding: 'utf8' }).stdout).toBe('false\n');
});
