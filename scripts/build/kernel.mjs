/**
 * Compiles each kernel to WebAssembly, and writes it as base64 into a TypeScript module, so that bundles need no
 * separate file. src/runtime/kernel-language.ts says how kernels are written. A kernel's entry is a file named
 * kernel.ts below src/formats, src/simplex or src/verify, and its output is kernel.generated.ts beside it.
 */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { build } from 'esbuild';
import { classExports } from './kernel-classes.mjs';
import { filesBelow, replaceFile } from './output.mjs';

const LANGUAGE = 'src/runtime/kernel-language.ts';
/** The module that the compiler starts from, which is written here. */
const EXPORTS = 'exports.ts';
const IMPORT = /^(import|export) (?:type )?\{([^}]*)\} from '([^']*)\.js';/gm;
const FLAGS = [
  ...['-O3', '--noAssert', '--use', 'abort=', '--runtime', 'allocator'],
  ...['--enable', 'simd,threads', '--importMemory', '--noExportMemory', '--sharedMemory', '--maximumMemory', '65536'],
];
/** Makes `new` take its memory where arrays do. */
const allocator = (checksBounds) => `import { allocate } from './src/runtime/kernel-language';
  @global const CHECKS_BOUNDS = ${checksBounds};
  @global function __alloc(size: usize): usize { return allocate(size); }`;

const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const isKernelSource = (path) => path === LANGUAGE || read(path).includes("/kernel-language.js';");

/** Declarations of these constants of an ordinary module, which the compiler could not read itself. */
async function constantsOf(path, names) {
  const { outputFiles } = await build({ entryPoints: [path], bundle: true, format: 'esm', write: false });
  const values = await import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`);
  return names.map((name) => {
    const value = values[name];
    if (typeof value !== 'number') throw new Error(`A kernel imports ${name} from ${path}, which is not a number`);
    return value === (value | 0) ? `const ${name} = ${value};` : `const ${name}: f64 = ${value.toExponential()};`;
  });
}

/** Adds a file and all that it imports to `sources`, in the form that the AssemblyScript compiler takes. */
async function collect(path, sources) {
  if (sources.has(path)) return;
  sources.set(path, '');
  let text = path === LANGUAGE ? read(path.replace(/ts$/, 'as.ts')) : read(path);
  for (const [statement, keyword, list, from] of text.matchAll(IMPORT)) {
    const target = posix.join(posix.dirname(path), `${from}.ts`);
    const names = list.replaceAll(/\btype /g, '').match(/\w+/g);
    const parts = isKernelSource(target)
      ? [`${keyword} { ${names} } from '${from}';`]
      : await constantsOf(target, names);
    // The line breaks stay, so that the compiler's messages name the right lines.
    text = text.replace(statement, parts.join(' ') + statement.replaceAll(/./g, ''));
    if (isKernelSource(target)) await collect(target, sources);
  }
  // Objects need no header, since nothing collects them, and the language's functions are single instructions.
  text = text.replaceAll(/^(export )?class /gm, '@unmanaged $&');
  sources.set(path, path === LANGUAGE ? text.replaceAll(/^export function (?!allocate)/gm, '@inline $&') : text);
}

async function compile(entry, sources, flags) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main([EXPORTS, '--outFile', 'kernel.wasm', ...flags], {
    readFile: (path) => sources.get(posix.normalize(path.replaceAll(sep, '/'))) ?? null,
    writeFile: (_, contents) => {
      binary = contents;
    },
    listFiles: () => [],
  });
  if (error) throw new Error(`${entry} does not compile: ${error.message}\n${stderr}`);
  return binary;
}

async function sourcesOf(entry, checksBounds) {
  const sources = new Map([['allocator.ts', allocator(checksBounds)]]);
  await collect(entry, sources);
  const exports = `export * from './${entry.replace(/\.ts$/, '')}';
    export { allocate, bytesUsed, freeFrom, mostBytesUsed } from './src/runtime/kernel-language';
    ${classExports(entry, sources)}`;
  return sources.set(EXPORTS, exports);
}

/** For tests, in base64: a kernel that traps outside the bounds of an array, and names the function that did it. */
export async function boundsCheckedKernel(entry) {
  const flags = [...FLAGS.filter((flag) => flag !== '-O3'), '--debug'];
  return Buffer.from(await compile(entry, await sourcesOf(entry, true), flags)).toString('base64');
}

async function buildKernel(entry, onlyIfChanged) {
  const sources = await sourcesOf(entry, false);
  // With function names a profile can be read. They are not for committing, and the next build takes them out.
  const flags = process.env.KERNEL_NAMES ? [...FLAGS, '--debug'] : FLAGS;
  const hash = createHash('sha256').update(JSON.stringify([flags, ...sources]));
  const heading = `// Written by \`npm run build\` from kernel.ts (${hash.digest('hex').slice(0, 16)}). Do not edit.`;
  const target = entry.replace(/ts$/, 'generated.ts');
  if (onlyIfChanged && existsSync(target) && read(target).startsWith(heading)) return;
  const base64 = Buffer.from(await compile(entry, sources, flags)).toString('base64');
  // Inside a function, the string stays out of V8's bytecode until the kernel is needed.
  replaceFile(target, `${heading}\nexport const KERNEL_BINARY = (): string =>\n  '${base64}';\n`);
}

/** With `onlyIfChanged`, the slow compiler is not loaded for a kernel whose output matches the hash of its sources. */
export async function buildKernels(onlyIfChanged) {
  const paths = ['src/formats', 'src/simplex', 'src/verify']
    .flatMap(filesBelow)
    .map((path) => path.replaceAll(sep, '/'));
  for (const entry of paths.filter((path) => path.endsWith('/kernel.ts'))) {
    await buildKernel(entry, onlyIfChanged);
  }
}
