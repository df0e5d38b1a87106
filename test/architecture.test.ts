// Holds the direction of imports that docs/contributing.md describes, and what each entry point may load.
import { buildSync, transformSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { importsOf, sourcesBelow } from './support/imports.js';

const SOURCES = sourcesBelow('src', 'functions', 'infra');

const PACKAGES = 'package:';
const NODE = 'package:node:';
const folders = (...names) => names.map((name) => `src/${name}/`);
const SOLVING = folders('model', 'formats', 'simplex', 'integer', 'analysis', 'verify', 'report');

// Each of these layers may import itself and the layers that it lists.
const CONTRACT = 'src/contract/';
const AWS = ['src/aws/', CONTRACT, PACKAGES];
const RESULTS = [...folders('results', 'pack', 'model', 'formats', 'report'), ...AWS];
const EVENTS = ['src/pipeline/events/', ...RESULTS];
const BATCH = ['src/pipeline/batch/', ...EVENTS];
const TASKS = ['src/pipeline/tasks/', ...BATCH];
const HANDLERS = ['src/pipeline/handlers/', ...TASKS, ...folders('job', 'integer')];
const FILES = [...folders('files', 'job'), ...RESULTS];
const CLIENT = [...folders('client', 'library'), ...FILES];

/** The parts of the core, from the top down. Each may import itself and the ones below it. */
const CORE = [
  'dualize/',
  'certify/',
  'exact/',
  'search.ts',
  'engines.ts',
  'tableau/',
  'kernel/',
  'progress/',
  'lp/',
].map((name) => `src/simplex/${name}`);
const CORE_RULES = CORE.map((folder, depth) => [
  folder,
  [...CORE.slice(depth), ...folders('model', 'runtime'), 'src/verify/verify.ts'],
]);

/** How a file's path begins, and how its imports may begin. The first match holds. */
const RULES: Record<string, string[]> = {
  'src/model/': ['src/model/'],
  'src/runtime/': ['src/runtime/'],
  'src/formats/': [...folders('formats', 'model', 'runtime'), NODE, 'package:read-excel-file', 'package:fflate'],
  'src/verify/': folders('verify', 'model', 'runtime'),
  // A conflict must name the very bounds with which the check completes its proof.
  'src/analysis/': folders('analysis', 'simplex', 'model', 'verify', 'runtime'),
  ...Object.fromEntries(CORE_RULES),
  'src/simplex/exact/': ['src/simplex/exact/', 'src/model/', 'src/verify/exact.ts'],
  'src/simplex/': [...folders('simplex', 'model', 'runtime'), 'src/verify/verify.ts'],
  'src/integer/': [...folders('integer', 'simplex', 'verify', 'model'), NODE, 'package:highs'],
  'src/report/': [...folders('report', 'formats', 'model'), NODE, 'package:zod', 'package:csv-', 'package:hyparquet'],
  'src/job/': ['src/job/', ...SOLVING, NODE],
  'src/audit/': [...folders('audit', 'formats', 'report', 'verify', 'model'), 'src/integer/check-plan.ts', NODE],
  'src/library/': ['src/library/', ...SOLVING],
  'src/pack/': [...folders('pack', 'job'), ...SOLVING, NODE, 'package:yauzl', 'package:tar-stream'],
  [CONTRACT]: [CONTRACT],
  'src/aws/': AWS,
  'src/results/': RESULTS,
  'src/pipeline/events/': EVENTS,
  'src/pipeline/batch/': BATCH,
  'src/pipeline/tasks/': TASKS,
  'src/pipeline/handlers/': HANDLERS,
  'src/files/': FILES,
  'src/client/': CLIENT,
  'src/local/': ['src/local/', ...AWS],
  'src/cli/': [...folders('cli', 'local', 'audit'), ...CLIENT, ...SOLVING],
  'src/index.ts': [...folders('library', 'pipeline/events', 'results'), ...SOLVING],
  'src/schemas.ts': [...folders('pipeline/events', 'results', 'report'), 'package:zod'],
  'functions/': ['src/pipeline/handlers/'],
  'infra/app.ts': ['infra/', NODE, 'package:aws-cdk-lib', 'package:cdk-nag'],
  'infra/': ['infra/', CONTRACT, NODE, 'package:aws-cdk-lib', 'package:constructs'],
};

function wrongImports(sources: Record<string, string>): string[] {
  return Object.entries(sources).flatMap(([path, text]) => {
    const allowed = Object.entries(RULES).find(([start]) => path.startsWith(start))?.[1];
    if (!allowed) return [`${path} has no rule`];
    return importsOf(path, text)
      .filter((target) => !allowed.some((start) => target.startsWith(start)))
      .map((target) => `${path} imports ${target}`);
  });
}

describe('the directions of imports', () => {
  it('hold in every source file', () => {
    expect(importsOf('functions/solver.ts', SOURCES['functions/solver.ts'])).toContain(
      'src/pipeline/handlers/solver.ts',
    );
    expect(wrongImports(SOURCES)).toEqual([]);
  });

  it.each([
    ['src/verify/a.ts', "import { solve } from '../simplex/solve.js';", 'src/simplex/solve.ts'],
    ['src/verify/a.ts', "import type {\n  State,\n} from '../simplex/state.js';", 'src/simplex/state.ts'],
    ['src/model/a.ts', "export type * from '../report/schema.js';", 'src/report/schema.ts'],
    ['src/report/a.ts', "type Job = typeof import('../job/job.js');", 'src/job/job.ts'],
    ['src/pipeline/handlers/a.ts', "await import('../../cli/errors.js');", 'src/cli/errors.ts'],
    ['src/pipeline/batch/a.ts', "import '../handlers/solver.js';", 'src/pipeline/handlers/solver.ts'],
    ['src/pipeline/events/a.ts', "import '../batch/state.js';", 'src/pipeline/batch/state.ts'],
    ['src/results/a.ts', "import '../pipeline/events/schema.js';", 'src/pipeline/events/schema.ts'],
    ['src/aws/a.ts', "import '../results/keys.js';", 'src/results/keys.ts'],
    ['src/cli/a.ts', "import '../pipeline/batch/state.js';", 'src/pipeline/batch/state.ts'],
    ['src/client/a.ts', "import '../pipeline/events/schema.js';", 'src/pipeline/events/schema.ts'],
    ['src/client/a.ts', "import '../cli/output.js';", 'src/cli/output.ts'],
    ['src/pack/a.ts', "import '../results/keys.js';", 'src/results/keys.ts'],
    ['src/job/a.ts', "import '../aws/clients.js';", 'src/aws/clients.ts'],
    ['src/job/a.ts', "import '@aws-sdk/client-s3';", 'package:@aws-sdk/client-s3'],
    ['src/audit/a.ts', "import '../simplex/solve.js';", 'src/simplex/solve.ts'],
    ['src/audit/a.ts', "import '../job/job.js';", 'src/job/job.ts'],
    ['src/simplex/a.ts', "import { Sum } from '../verify/sums.js';", 'src/verify/sums.ts'],
    ['src/simplex/lp/a.ts', "import '../kernel/kernel.js';", 'src/simplex/kernel/kernel.ts'],
    ['src/simplex/kernel/a.ts', "import '../certify/certify.js';", 'src/simplex/certify/certify.ts'],
    ['src/simplex/certify/a.ts', "import '../solve.js';", 'src/simplex/solve.ts'],
    ['src/simplex/a.ts', "import 'node:fs';", 'package:node:fs'],
    ['src/simplex/lu/a.ts', "import highs from '../../../node_modules/highs/index.js';", 'package:highs'],
    ['src/formats/a.ts', "require('@aws-sdk/client-s3');", 'package:@aws-sdk/client-s3'],
    ['src/contract/a.ts', "import { s3Store } from '../aws/object-store.js';", 'src/aws/object-store.ts'],
    ['infra/a.ts', "import { job } from '../src/job/job.js';", 'src/job/job.ts'],
  ])('are broken by %s with %j', (path, text, target) => {
    expect(wrongImports({ [path]: text })).toEqual([`${path} imports ${target}`]);
  });

  it('must be given for a new folder', () => {
    expect(wrongImports({ 'src/new/a.ts': '' })).toEqual(['src/new/a.ts has no rule']);
  });
});

/** A depth-first search. Each import that leads back to a file on its path closes a cycle. */
function cyclesIn(sources: Record<string, string>): string[] {
  const seen = new Set<string>();
  function visit(file: string, path: string[]): string[] {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(' > ')];
    if (seen.has(file) || !(file in sources)) return [];
    seen.add(file);
    return importsOf(file, sources[file]).flatMap((target) => visit(target, [...path, file]));
  }
  return Object.keys(sources).flatMap((file) => visit(file, []));
}

describe('a cycle of files', () => {
  it('is nowhere in the source', () => {
    expect(cyclesIn(SOURCES)).toEqual([]);
  });

  it('would be caught, even if it is one of types', () => {
    const sources = {
      'a.ts': "import './b.js';",
      'b.ts': "import './c.js';",
      'c.ts': "import type { B } from './b.js';\nimport './d.js';",
      'd.ts': '',
    };
    expect(cyclesIn(sources)).toEqual(['b.ts > c.ts > b.ts']);
  });
});

describe("an object's metadata", () => {
  const readsMetadata = (text: string) => /\.metadata\b|[{,] metadata(,| }).* = |\b(SUMMARY_)?METADATA\b/.test(text);

  it('is read only by `results`, from what `aws` hands it', () => {
    const readers = Object.keys(SOURCES).filter((path) => readsMetadata(SOURCES[path]));
    expect(readers.filter((path) => path.startsWith('src/results/'))).not.toEqual([]);
    expect(readers.filter((path) => !/^src\/(results|aws|contract)\//.test(path))).toEqual([]);
  });

  it.each(['head.metadata', 'head?.metadata[name]', 'const { metadata } = head;', 'METADATA.upload'])(
    'would be caught in %s',
    (text) => expect(readsMetadata(text)).toBe(true),
  );
});

describe('the core and the check', () => {
  const GATES = ['process', 'console', 'fetch', 'require', 'WebSocket'].flatMap((name) => [name, `globalThis.${name}`]);
  // esbuild replaces a name only where it means the global: not in comments, strings or local variables.
  const define = Object.fromEntries(GATES.map((name) => [name, '__gate']));
  const reachesOut = (text: string) => /__gate|\bimport\(/.test(transformSync(text, { loader: 'ts', define }).code);

  it('use no global that does I/O', () => {
    const core = Object.entries(sourcesBelow('src/model', 'src/simplex', 'src/verify'));
    expect(core.filter(([, text]) => reachesOut(text)).map(([path]) => path)).toEqual([]);
  });

  it.each(['console.log(1)', 'process.env.A', 'globalThis.process', 'fetch(url)', 'require(name)', 'import(name)'])(
    'would be caught with %s',
    (text) => expect(reachesOut(text)).toBe(true),
  );
});

/** The files that an entry point loads, and the packages beside Node's own. */
function loadedBy(entry: string) {
  const { inputs } = buildSync({
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    metafile: true,
    write: false,
  }).metafile;
  const external = Object.values(inputs).flatMap(({ imports }) => imports.filter((target) => target.external));
  const packages = external.map(({ path }) => path).filter((path) => !/^(node:|\.|<)/.test(path));
  return { files: Object.keys(inputs), packages };
}

describe('at run time', () => {
  it.each(['src/index.ts', 'src/cli/simplex.ts', 'src/job/job.ts'])(
    '%s loads no package, and so no AWS code',
    (entry) => {
      expect(loadedBy(entry).packages).toEqual([]);
    },
  );

  it('a function does load AWS code', () => {
    expect(loadedBy('functions/solver.ts').packages).toContain('@aws-sdk/client-s3');
  });

  it.each([
    [
      'src/verify/verify.ts',
      ['arena', 'kernel-classes', 'kernel-language', 'kernel'].map((name) => `src/runtime/${name}.ts`),
    ],
    ['src/verify/exact.ts', []],
  ])('the check %s runs no code but its own, and what loads its kernel', (entry, loader) => {
    const foreign = loadedBy(entry).files.filter((path) => !path.startsWith('src/verify/'));
    expect(foreign.sort()).toEqual(loader);
  });
});

it('exports the promised values and no others', () => {
  const options = { bundle: true, format: 'esm', platform: 'node', packages: 'external', outdir: 'dist' } as const;
  const { metafile } = buildSync({
    ...options,
    entryPoints: ['src/index.ts', 'src/client/index.ts', 'infra/index.ts'],
    metafile: true,
    write: false,
  });
  const exported = Object.values(metafile.outputs).map(({ exports }) => exports.sort());
  expect(exported).toEqual([
    ['InputError', 'buildModel', 'explain', 'readModel', 'solve', 'solveInteger', 'sweep', 'writeModel'],
    ['connect'],
    ['SimplexBatch', 'SolveBatchTask'],
  ]);
});
