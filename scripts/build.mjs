// Builds dist/. `--quick` makes the bundles and schemas alone: no declarations, no licence file, no removal of old files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { codeCaches } from './build/code-cache.mjs';
import { declarations } from './build/declarations.mjs';
import { buildKernels } from './build/kernel.mjs';
import { licences } from './build/licences.mjs';
import { removeAllBut, replaceFile } from './build/output.mjs';
import { buildPage } from './build/page.mjs';
import { schemas } from './build/schemas.mjs';
import { SEARCH_FOLDERS, targets } from './build/targets.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const quick = process.argv.includes('--quick');
const written = new Set();
const bundledFiles = new Set();

function write(path, contents) {
  replaceFile(path, contents);
  written.add(path);
}

async function bundle(options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: process.cwd(),
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    legalComments: 'none',
    logLevel: 'warning',
    metafile: true,
    write: false,
    ...options,
  });
  // Chunks come last in the list, and must exist before the entry that imports them does.
  for (const file of outputFiles.toReversed()) write(file.path, file.contents);
  for (const output of Object.values(metafile.outputs)) {
    for (const input of Object.keys(output.inputs)) bundledFiles.add(input);
  }
}

async function writeDeclarations() {
  for (const [path, contents] of await declarations()) write(join(process.cwd(), 'dist/types', path), contents);
}

async function writeSchemas() {
  for (const [name, contents] of await schemas()) write(join(process.cwd(), 'dist/schemas', name), contents);
}

await Promise.all([buildKernels(quick), buildPage()]);

// One broken entry point does not keep the others from being built.
const steps = [...targets().map(bundle), writeSchemas()];
if (!quick) steps.push(writeDeclarations());
const failures = (await Promise.allSettled(steps)).filter((step) => step.status === 'rejected');

if (failures.length > 0) {
  // esbuild has already printed its own errors.
  for (const { reason } of failures) if (!reason.errors) console.error(reason.message);
  console.error(`The build failed in ${failures.length} of ${steps.length} steps.`);
  process.exitCode = 1;
} else {
  for (const cache of codeCaches()) write(...cache);
  const highs = readFileSync('node_modules/highs/build/highs.wasm');
  for (const folder of SEARCH_FOLDERS) write(join(process.cwd(), folder, 'highs.wasm'), highs);
  if (!quick) {
    write(join(process.cwd(), 'dist/THIRD-PARTY-LICENSES.txt'), licences(bundledFiles));
    removeAllBut(join(process.cwd(), 'dist'), written);
  }
}
