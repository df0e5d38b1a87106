/** Each Lambda bundle's size, and its load time beside that of a bundle that only makes the three SDK clients. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { distFile } from '../src/local/dist.js';
import { bytesLoadedAtStart } from './bundle-size.js';
import { interleaved, median, rounded, timedRun } from './sampling.js';
import { BUNDLE_VARIABLES } from './variables.js';

const ROUNDS = 15;
const BARE_CLIENTS = `
  import { S3Client } from '@aws-sdk/client-s3';
  import { SNSClient } from '@aws-sdk/client-sns';
  import { SQSClient } from '@aws-sdk/client-sqs';
  export const clients = [new S3Client(), new SNSClient(), new SQSClient()];`;
const LOAD = 'const began = performance.now(); await import(process.argv[1]); console.log(performance.now() - began);';

function loadTime(path: string): number {
  const command = [process.execPath, '--input-type=module', '--eval', LOAD, pathToFileURL(path).href];
  return Number(timedRun(command, { env: BUNDLE_VARIABLES }).stdout);
}

const folder = mkdtempSync(join(tmpdir(), 'simplex-bundle-'));
try {
  const bare = join(folder, 'bare.mjs');
  buildSync({
    stdin: { contents: BARE_CLIENTS, resolveDir: process.cwd() },
    outfile: bare,
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    banner: { js: "import{createRequire as __c}from'node:module';const require=__c(import.meta.url);" },
  });
  const bundles = [
    { name: 'bare SDK clients', path: bare },
    ...readdirSync(distFile('lambda')).map((name) => ({ name, path: distFile(`lambda/${name}/index.mjs`) })),
  ];
  const sides = bundles.map((bundle) => () => loadTime(bundle.path));
  const times = interleaved(ROUNDS, sides).map(median);
  console.table(
    bundles.map(({ name, path }, index) => ({
      bundle: name,
      kB: Math.round(bytesLoadedAtStart(path) / 1000),
      'load, ms': rounded(times[index], 1),
      ratio: rounded(times[index] / times[0]),
    })),
  );
} finally {
  rmSync(folder, { recursive: true });
}
