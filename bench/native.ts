/**
 * Times the built library beside a loop over native HiGHS (PyPI highspy), and compares every answer. Both sides are
 * measured in CPU seconds from a parsed model, and ours includes the check of each verdict.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command, Option } from 'commander';
import { wholeNumber } from '../src/cli/options.js';
import { agree, printComparison, type Timings } from './comparison-table.js';
import { type HighsTiming, timeHighs } from './studies/highs.js';
import { type Library, timeOurs } from './studies/ours.js';
import { movedCosts, oneAtATime, type StudyMember, tableStudies } from './studies/sets.js';

const SETS = ['studies', 'costs', 'single'] as const;

interface Options {
  readonly sets: readonly (typeof SETS)[number][];
  readonly collections: string;
  readonly match: string;
  readonly tuning?: boolean;
  readonly draws: number;
  readonly cache?: string;
  readonly library: string;
}

const options = new Command('npm run bench -- native')
  .description('Installs highspy, unless PEERS_PYTHON names a Python that has it.')
  .addOption(new Option('--sets <names...>').choices(SETS).default(SETS))
  .option('--collections <folder>', 'holds the folders studies, large and energy', '../shared/lp')
  .option('--match <pattern>', 'only the models whose name matches', '')
  .option('--tuning', 'leave out the models that are kept aside')
  .option('--draws <n>', 'scenarios for each model whose costs move', wholeNumber(1, 1000), 2)
  .option('--cache <file>', "keep HiGHS's times there, and reuse them; not for figures that are published")
  .option('--library <file>', 'another build of the library', 'dist/index.js')
  .parse()
  .opts<Options>();
const library: Library = await import(pathToFileURL(resolve(options.library)).href);

function readCache(): Record<string, HighsTiming> {
  return options.cache && existsSync(options.cache) ? JSON.parse(readFileSync(options.cache, 'utf8')) : {};
}

function cached(key: string, measure: () => HighsTiming): HighsTiming {
  const timing = readCache()[key] ?? measure();
  if (options.cache) writeFileSync(options.cache, JSON.stringify({ ...readCache(), [key]: timing }));
  return timing;
}

async function timeBoth(set: string, member: StudyMember): Promise<Timings> {
  const study = await member.study();
  const key = `${set} ${member.name} ${study.scenarios.length}`;
  const highs = cached(key, () => timeHighs(study));
  const own = timeOurs(library, study);
  // HiGHS's default tolerances can move an objective by more than we allow, so where it differs it is asked again.
  const doubted = [...own.answers.keys()].filter((s) => !agree(own.answers[s], highs.answers[s]));
  const again = { ...study, scenarios: doubted.map((s) => study.scenarios[s]) };
  const careful = doubted.length > 0 ? cached(`${key} ${doubted}`, () => timeHighs(again, true)).answers : [];
  const pairs = doubted.map((s, k) => [own.answers[s], careful[k]]);
  const [answer, other] = pairs.find(([a, b]) => !agree(a, b)) ?? [own.answers[0], own.answers[0]];
  const asked = doubted.length > 0 ? `, asked again about ${doubted.length}` : '';
  const note = `${own.iterations} iterations; HiGHS ${highs.iterations}, ${highs.strategy}${asked}`;
  return [
    { ...answer, seconds: own.seconds, note },
    { ...other, seconds: highs.seconds },
  ];
}

const folder = (name: string): string => join(options.collections, name);
const MEMBERS = {
  studies: () => tableStudies(folder('studies')),
  costs: () => movedCosts(folder('large'), options.draws),
  single: () => [...oneAtATime(folder('large')), ...oneAtATime(folder('energy'))],
};

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const set of options.sets) {
  const members = MEMBERS[set]().filter(
    ({ name, group }) => new RegExp(options.match).test(name) && !(options.tuning && group === 'kept aside'),
  );
  if (members.length === 0) continue;
  if (!(await printComparison(set, members, ['highs'], (member) => timeBoth(set, member)))) process.exitCode = 1;
}
