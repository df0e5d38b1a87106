// `npm run bench -- NAME [ARGUMENTS]` builds the bundles and runs bench/NAME.ts.
import { execFileSync, spawnSync } from 'node:child_process';

const BENCHMARKS = {
  native: 'studies and large models, against native HiGHS',
  command: 'the whole of `solve` on a study, against a Python script over HiGHS',
  integer: 'integer models, against native HiGHS',
  compare: 'one model at a time, against npm highs and other solvers for Node',
  sweep: 'ten changed numbers a scenario, against npm highs',
  memory: 'time and memory of large transport models',
  resume: 'a large model that is stopped and resumed, against an unbroken run',
  work: "the sparse engine's iterations, factorisations and densities",
  reading: 'reading files of 100 MB',
  'reading-tables': 'reading 200 years of hourly prices, and 200,000 pairs of knockouts',
  startup: 'starting `simplex`, against an empty script',
  bundle: 'loading each Lambda bundle, against the bare SDK clients',
  cores: '`solve` on two cores against one',
  overlap: 'ten jobs in one invocation against ten in turn',
  pipeline: 'small files through the embedded pipeline',
  table: 'scenarios through the embedded pipeline',
  batch: 'one batch of made-up reports, from its manifest to its event',
  page: 'loading and sorting a large summary in Chromium',
};

const [name, ...words] = process.argv.slice(2);
if (Object.hasOwn(BENCHMARKS, name)) {
  execFileSync(process.execPath, ['scripts/build.mjs', '--quick'], { stdio: 'inherit' });
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', `bench/${name}.ts`, ...words], {
    stdio: 'inherit',
  });
  process.exitCode = status ?? 1;
} else {
  console.log('Usage: npm run bench -- NAME [ARGUMENTS]\n');
  for (const [each, measures] of Object.entries(BENCHMARKS)) console.log(`  ${each.padEnd(16)}${measures}`);
  process.exitCode = name === undefined ? 0 : 2;
}
