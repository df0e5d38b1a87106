import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { type Format, formatOfKey } from '../../formats/index.js';
import { countRows } from '../census.js';
import { findInputs, type Input } from '../inputs.js';
import {
  crashReply,
  deliver,
  type JobSettings,
  type LocalJob,
  type LocalReply,
  unreadableReports,
} from '../local-job.js';
import { checkPacks, membersOf } from '../local-packs.js';
import type { TableJob } from '../local-tables.js';
import { ModelCommand, refuseSelection, wholeNumber } from '../options.js';
import { exitCodeOf, JSON_HELP, KEEP_REPORTS } from '../outcomes.js';
import { outputWritten } from '../output.js';
import { clearProgressLine, withProgress } from '../progress.js';
import { prepareReportFolder } from '../report-files.js';
import { memberPlaces, type PlaceMember } from '../report-paths.js';
import { finishInFolder } from '../summary-files.js';
import { Tally } from '../tally.js';
import { runInWorkers } from '../worker-pool.js';

interface SolveCommandOptions {
  readonly out?: string;
  readonly jobs?: number;
  readonly json?: boolean;
}

type AnyJob = LocalJob | TableJob;
type JobSource = Iterator<AnyJob> | AsyncIterator<AnyJob>;

export function solveCommand(): Command {
  const command = new ModelCommand('solve');
  return command
    .description('solve models on this machine, without AWS')
    .option(
      '--out <dir>',
      "the folder for the reports (default: print one file's report, or a line for each of several)",
    )
    .option('--jobs <n>', 'models to solve at once (default: one a core)', wholeNumber(1, 1024))
    .option('--json', JSON_HELP)
    .action((paths: string[], options: SolveCommandOptions) => solve(paths, command, options));
}

async function solve(
  paths: string[],
  { flagWords, selection, scenarios }: ModelCommand,
  { out, jobs, json }: SolveCommandOptions,
): Promise<void> {
  if (out === undefined) refuseSelection(selection);
  const { models, skipped } = await checkPacks(findInputs(paths, out, scenarios), flagWords);
  const isOneModel = paths.length === 1 && models[0].path === paths[0] && formatOfKey(models[0].name) !== undefined;
  if (out === undefined && isOneModel)
    return printReport({ input: models[0], flagWords, print: json ? 'json' : 'text' });
  if (out !== undefined) prepareReportFolder(out);
  const tally = new Tally(skipped, json, selection);
  const sources = jobSources(models, { flagWords, out, selection }, tally);
  await solveAll(sources, countRows(models), jobs ?? availableParallelism(), (job, reply) => record(tally, job, reply));
  const title = scenarios ?? paths.join(', ');
  process.exitCode = await (out === undefined ? tally.finish(KEEP_REPORTS) : finishInFolder(out, title, tally));
}

function record(tally: Tally, job: AnyJob, { outcomes }: LocalReply): void {
  const pack = job.input;
  if ('rows' in job) {
    const scenarios = job.rows.map(({ name }, at) => ({ name: `${pack.name}/${name}`, outcome: outcomes[at] }));
    tally.addMembers(pack, job.index, scenarios);
  } else if (job.member) tally.addMembers(pack, job.member.index, [{ name: job.member.name, outcome: outcomes[0] }]);
  else tally.add(pack, outcomes[0]);
}

/** One source of jobs for the files of each format, and one for the members of all packs. */
function jobSources(inputs: readonly Input[], settings: JobSettings, tally: Tally): JobSource[] {
  const byFormat = new Map<Format, LocalJob[]>();
  const packs: Input[] = [];
  for (const input of inputs) {
    const format = formatOfKey(input.name);
    const job = { ...settings, input };
    if (format) byFormat.get(format)?.push(job) ?? byFormat.set(format, [job]);
    else packs.push(input);
  }
  const files = Array.from(byFormat.values(), (jobs) => jobs.values());
  return packs.length > 0 ? [...files, memberJobs(packs, memberPlaces(inputs), settings, tally)] : files;
}

/** A pack that cannot be read gets a report of its own instead. */
async function* memberJobs(
  packs: readonly Input[],
  place: PlaceMember,
  settings: JobSettings,
  tally: Tally,
): AsyncGenerator<AnyJob> {
  for (const input of packs) {
    try {
      if (input.packError) throw input.packError;
      const { table } = input;
      if (table) yield* (await import('../local-tables.js')).tableJobs({ ...input, table }, settings, place);
      else yield* archiveJobs(input, settings, place);
    } catch (error) {
      const job = { ...settings, input };
      record(tally, job, deliver(job, unreadableReports(input, error)));
    }
  }
}

async function* archiveJobs(input: Input, settings: JobSettings, place: PlaceMember): AsyncGenerator<LocalJob> {
  let index = 0;
  for await (const found of membersOf(input)) {
    // Posting a view to a worker would copy the whole buffer behind it.
    const contents = 'bytes' in found ? { ...found, bytes: new Uint8Array(found.bytes) } : found;
    yield { ...settings, input, member: { ...place(input, found.name), index: index++, contents } };
  }
}

function printReport(job: LocalJob): Promise<void> {
  return solveAll([[job].values()], 1, 1, (_, { outcomes, printed = '' }) => {
    clearProgressLine();
    process.stdout.write(printed);
    process.exitCode = exitCodeOf([outcomes[0].status]);
  });
}

function solveAll(
  sources: readonly JobSource[],
  total: number,
  workers: number,
  onSolved: (job: AnyJob, reply: LocalReply) => void,
): Promise<void> {
  return withProgress('Solving', total, (tick) => {
    const onReply = (job: AnyJob, reply: LocalReply): Promise<void> => {
      onSolved(job, reply);
      tick(reply.outcomes.length);
      return outputWritten();
    };
    return runInWorkers(sources, {
      script: new URL('./solve-worker.js', import.meta.url),
      size: workers,
      onReply,
      onCrash: (job, error) => onReply(job, crashReply(job, error)),
    });
  });
}
