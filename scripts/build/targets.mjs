import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { lazyDenseKernel, lazyKernels } from './kernel-plugins.mjs';
import { lambdaPlugins } from './lambda-plugins.mjs';

/**
 * Options for bundles that include packages. The banner defines `require`, which CommonJS packages call to load Node's
 * own modules.
 */
export const withPackages = {
  mainFields: ['module', 'main'],
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
};

/** fauxqs needs node:sqlite, which Node 20 lacks, only for persistence, which is never turned on. */
const withoutSqlite = {
  name: 'without-sqlite',
  setup(build) {
    build.onResolve({ filter: /^node:sqlite$/ }, ({ path }) => ({ path, namespace: 'absent' }));
    build.onLoad({ filter: /./, namespace: 'absent' }, () => ({
      contents: "export class DatabaseSync { constructor() { throw new Error('The emulator has no persistence.'); } }",
    }));
  },
};

/**
 * Replaces `createRequire` with the `require` that a CommonJS bundle already has. Importing node:module would load
 * Node's ES module loader, and slow the start.
 */
const ownRequire = {
  name: 'own-require',
  setup(build) {
    build.onResolve({ filter: /^node:module$/ }, ({ path }) => ({ path, namespace: 'own' }));
    build.onLoad({ filter: /./, namespace: 'own' }, () => ({
      contents: 'export const createRequire = () => require;',
    }));
  },
};

/**
 * Parsing is a tenth of a new process's first solve. Outside the kernels, names and short lines stay for stack traces.
 */
const quickToParse = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120, plugins: [lazyKernels] };

/** A program that src/cli/launcher.ts starts, and its launcher. One CommonJS file starts faster than any module graph. */
function launched(name, entry, { plugins, ...options }) {
  return [
    {
      entryPoints: [entry],
      outfile: `dist/${name}-program.cjs`,
      format: 'cjs',
      plugins: [ownRequire, ...plugins],
      banner: { js: '(function(require,__filename){' },
      footer: { js: '})' },
      ...options,
    },
    {
      entryPoints: ['src/cli/launcher.ts'],
      outfile: `dist/${name}.cjs`,
      format: 'cjs',
      banner: { js: '#!/usr/bin/env node' },
    },
  ];
}

/** A launched program is no module, so it has no `import()`, `import.meta` or `module` of its own. */
const forSolve = {
  ...quickToParse,
  mainFields: withPackages.mainFields,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__url' },
  banner: {
    js: "(function(require,__filename){'use strict';const module={},__url=require('node:url').pathToFileURL(__filename).href;",
  },
  footer: { js: 'return module.exports})' },
};

function lambdaTargets() {
  return readdirSync('functions')
    .filter((file) => file.endsWith('.ts'))
    .map((file) => ({
      ...withPackages,
      minify: true,
      plugins: lambdaPlugins,
      entryPoints: { index: `functions/${file}` },
      outdir: `dist/lambda/${basename(file, '.ts')}`,
      outExtension: { '.js': '.mjs' },
      // What only some jobs need is imported when they come, and so lies in files of its own.
      splitting: true,
    }));
}

/** The folders whose code may start an integer search. Its thread and HiGHS's WebAssembly lie beside that code. */
export const SEARCH_FOLDERS = ['dist', 'dist/lambda/solver', 'dist/lambda/heavy'];

/** The esbuild options of each bundle. */
export function targets() {
  return [
    {
      entryPoints: ['src/index.ts'],
      outfile: 'dist/index.js',
      packages: 'external',
      ...quickToParse,
    },
    { entryPoints: ['infra/index.ts'], outfile: 'dist/cdk.js', packages: 'external' },
    ...launched('simplex', 'src/cli/simplex.ts', { minify: true, plugins: [lazyDenseKernel] }),
    ...launched('solve', 'src/cli/solve/main.ts', forSolve),
    ...launched('solve-worker', 'src/cli/solve/worker.ts', forSolve),
    { entryPoints: ['src/cli/solve-worker.ts'], outfile: 'dist/solve-worker.js' },
    // tinypool starts its threads from this path beside its own code.
    { entryPoints: ['node_modules/tinypool/dist/entry/worker.js'], outfile: 'dist/entry/worker.js' },
    // Chunks stay directly in dist/, so that `import.meta.url` leads to the other bundles from any of them.
    // The AWS SDK is bundled, because it drops old versions of Node in minor releases. A range in package.json would
    // not hold it back, since its packages depend on one another by open ranges.
    {
      ...withPackages,
      entryPoints: {
        'simplex-batch': 'src/cli/simplex-batch.ts',
        client: 'src/client/index.ts',
      },
      ...quickToParse,
      outdir: 'dist',
      splitting: true,
      chunkNames: 'chunk-[hash]',
      // The warning would tell users to update an SDK or a Node that is not theirs to match.
      define: { 'process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED': '"true"' },
    },
    {
      ...withPackages,
      minify: true,
      keepNames: true,
      entryPoints: ['src/local/emulator.ts'],
      outfile: 'dist/local/emulator.js',
      plugins: [withoutSqlite],
    },
    { entryPoints: ['src/local/runtime.ts'], outfile: 'dist/local/runtime.js', packages: 'external' },
    ...lambdaTargets(),
    ...SEARCH_FOLDERS.map((folder) => ({
      ...withPackages,
      minify: true,
      entryPoints: ['src/integer/search-worker.ts'],
      outfile: `${folder}/search-worker.mjs`,
    })),
  ];
}
