/** Times `sweep` beside HiGHS going on from its last basis, and checks that they agree on every scenario. */
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { Command } from 'commander';
import { agree, printComparison, type Timings } from './comparison-table.js';
import { bySize, type FileMember, fileSet } from './model-sets.js';
import { carefulAnswer } from './peers/highs-sweep.js';
import type { PeerResult } from './peers/peer.js';
import { runnerInChildProcess } from './peers/runner.js';
import { KINDS, type Study, type StudyTiming, study } from './scenarios.js';

const WARM_UP = { models: 5, scenarios: 50 };

const program = new Command('npm run bench -- sweep')
  .argument('[folder]', 'MPS files', '../shared/lp/netlib')
  .option('--models <n>', 'how many of them, spread evenly from small to large', '12')
  .option('--match <pattern>', 'only the models whose name matches', '')
  .option('--scenarios <n>', 'for each model and kind of change', '100')
  .option('--same-ten', 'change the same ten numbers in every scenario, as a table with ten columns does')
  .option('--rounds <n>', "each solver's best counts", '4')
  .option('--seed <n>', 'of the scenarios', '1')
  .parse();
const options = program.opts<
  Record<'models' | 'match' | 'scenarios' | 'rounds' | 'seed', string> & { sameTen?: boolean }
>();
const [folder] = program.processedArgs;
if (!existsSync(folder)) program.error(`${folder} does not exist.`);

/** Divides the files into so many equal parts, and takes the middle one of each. */
function spread(sorted: readonly FileMember[], count: number): FileMember[] {
  const picked = Array.from({ length: count }, (_, k) => sorted[Math.floor(((k + 0.5) * sorted.length) / count)]);
  return sorted.filter((file) => picked.includes(file));
}

function studiesOf(files: readonly FileMember[], scenarios: number, seed: number) {
  return files.flatMap(({ name, make }) => {
    const model = make();
    return KINDS.flatMap((kind) => {
      const made = study(model, kind, scenarios, seed, options.sameTen);
      return made ? [{ name: `${name}, ${kind}`, group: kind, make: () => model, study: made }] : [];
    });
  });
}

const runners = await Promise.all(['ours-sweep', 'highs-sweep'].map(runnerInChildProcess<Study, StudyTiming>));

/** The seconds for one scenario in the fastest run, and that run's answers. */
function fastest(runs: readonly StudyTiming[]): StudyTiming {
  const { answers, seconds } = runs.reduce((best, run) => (run.seconds < best.seconds ? run : best));
  return { answers, seconds: seconds / answers.length };
}

const tally = { scenarios: 0, infeasible: 0, askedAgain: 0, undecided: 0 };

/**
 * The first pair of answers that differ, or else ours twice. Where HiGHS answers otherwise than we do, it is asked again
 * with finer tolerances. A scenario on which it then has no verdict is only counted.
 */
function compared(timed: Study, own: readonly PeerResult[], other: readonly PeerResult[]): [PeerResult, PeerResult] {
  for (const [s, answer] of own.entries()) {
    tally.scenarios++;
    if (answer.status === 'infeasible') tally.infeasible++;
    if (agree(answer, other[s])) continue;
    tally.askedAgain++;
    const careful = carefulAnswer(timed, s);
    if (careful.status === 'failed' && answer.status !== 'failed') tally.undecided++;
    else if (!agree(answer, careful)) return [answer, careful];
  }
  return [own[0], own[0]];
}

/** Ours, HiGHS's with its best setting, and with its default. */
async function bestTimes(timed: Study): Promise<Timings> {
  const settings = await Promise.all(runners.map((runner) => runner.load(timed)));
  const runs = settings.map((count) => Array.from({ length: count }, (): StudyTiming[] => []));
  for (let round = 0; round < Number(options.rounds); round++) {
    for (const [k, runner] of runners.entries()) {
      for (const [setting, past] of runs[k].entries()) past.push(await runner.fastestSolve({ setting }));
    }
  }
  const [[ownRuns], others] = runs;
  const [own, best, byDefault] = [ownRuns, others.flat(), others[0]].map(fastest);
  const [answer, other] = compared(timed, own.answers, best.answers);
  return [
    { ...answer, seconds: own.seconds },
    { ...other, seconds: best.seconds },
    { ...other, seconds: byDefault.seconds },
  ];
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
const all = bySize(fileSet(folder));
const smaller = all.slice(0, Math.ceil(all.length / 2));
const practice = studiesOf(spread(smaller, WARM_UP.models), WARM_UP.scenarios, 0).map((member) => member.study);
for (const runner of runners) await runner.warmUp(practice);
const files = spread(
  all.filter(({ name }) => new RegExp(options.match).test(name)),
  Number(options.models),
);
const members = studiesOf(files, Number(options.scenarios), Number(options.seed));
const agreed = await printComparison('one scenario', members, ['highs', 'default'], (member) =>
  bestTimes(member.study),
);
console.log(
  `\nOf ${tally.scenarios} scenarios, ${tally.infeasible} were infeasible. HiGHS was asked again about ${tally.askedAgain}, and had no verdict on ${tally.undecided}.`,
);
process.exit(agreed ? 0 : 1);
