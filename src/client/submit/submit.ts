// A program's submission.
import { DEADLINE_HOURS } from '../../contract/batch-limits.js';
import { parseFlags } from '../../formats/flags.js';
import { fieldsOf } from '../../library/arguments.js';
import { wrongArgument } from '../../model/wrong-argument.js';
import { counted } from '../../report/layout.js';
import type { Submission, SubmitOptions } from '../api.js';
import type { Deployment } from '../deployment.js';
import { checkBatchChoice, newBatchName } from '../names.js';
import { planBatch } from './plan.js';
import { sendBatch } from './send.js';
import { filesOfSources, SOURCE_FIELDS } from './sources.js';

const SWITCHES = { inequalities: '-i', relax: '--relax', exact: '--exact', reports: '--reports' } as const;
const SETTINGS = {
  engine: '--engine',
  timeLimit: '--time-limit',
  gap: '--gap',
  encoding: '--encoding',
  sense: '--sense',
  decisions: '--decisions',
} as const;
const FIELDS = [
  ...SOURCE_FIELDS,
  ...Object.keys({ ...SWITCHES, ...SETTINGS }),
  ...['explain', 'values', 'duals', 'batch', 'add', 'replace', 'pack', 'deadline'],
];

/** Returns the batch's name. */
export async function submit(deployment: Deployment, submission: Submission): Promise<string> {
  const given = fieldsOf(() => 'The submission', submission, FIELDS);
  const { batch = newBatchName(), add, replace, pack } = submission;
  checkBatchChoice(submission);
  const flagWords = flagWordsOf(submission);
  const selection = { values: globsOf('values', submission.values), duals: globsOf('duals', submission.duals) };
  const deadline = submission.deadline && deadlineOf(submission.deadline);
  const { models: inputs, skipped } = await filesOfSources(given, flagWords, selection);

  const plan = await planBatch(deployment, {
    batch,
    inputs,
    skipped,
    flagWords,
    selection,
    deadline,
    pack,
    add,
    replace,
  });
  const faults: string[] = [];
  await sendBatch(deployment, plan, ({ key }, fault) => void (fault !== undefined && faults.push(`${key}: ${fault}`)));
  if (faults.length === 0) return batch;
  throw new Error(
    `${counted(faults.length, 'upload')} failed (${faults[0]}). To go on, submit again to the batch ${batch}.`,
  );
}

function flagWordsOf(options: SubmitOptions): string[] {
  const option = (name: string): unknown => options[name as keyof SubmitOptions];
  const words = [
    ...Object.entries(SWITCHES).flatMap(([name, flag]) => (option(name) ? [flag] : [])),
    ...Object.entries(SETTINGS).flatMap(([name, flag]) =>
      option(name) === undefined ? [] : [flag, String(option(name))],
    ),
    ...(options.explain === false ? ['--no-explain'] : []),
  ];
  // A wrong value would otherwise be found by each job.
  parseFlags(words);
  return words;
}

function globsOf(name: string, globs: readonly string[] | undefined): readonly string[] | undefined {
  if (globs === undefined || (Array.isArray(globs) && globs.every((glob) => typeof glob === 'string' && glob !== '')))
    return globs;
  throw wrongArgument(name, "an array of names or globs, as in ['ship*']", globs);
}

function deadlineOf(deadline: Date): string {
  const hours = deadline instanceof Date ? (deadline.getTime() - Date.now()) / 3_600_000 : Number.NaN;
  if (hours > 0 && hours <= DEADLINE_HOURS.latest) return deadline.toISOString();
  throw wrongArgument('deadline', `a Date within the next ${DEADLINE_HOURS.latest} hours`, deadline);
}
