/** Turns a model file's bytes and options into its reports. The Lambda functions and the CLI both call `runJob`. */
import { createHash } from 'node:crypto';
import { parseFlags, splitWords } from '../formats/flags.js';
import { formatOfKey, readModelFile, SUFFIXES } from '../formats/index.js';
import { oversizedFile } from '../formats/limits.js';
import { OutOfReadingTime, readWithin } from '../formats/reading-time.js';
import type { SearchLimits } from '../integer/search.js';
import { searched, settledByRelaxation, unsearched } from '../integer/solve-integer.js';
import { InputError } from '../model/input-error.js';
import { type IntegerResult, linearPart, type Solved } from '../model/integer.js';
import type { Model } from '../model/model.js';
import type { Result } from '../model/result.js';
import type { ResumePoint } from '../model/resume-point.js';
import type { SolveOptions } from '../model/solve-options.js';
import type { Findings } from '../report/explained.js';
import { reportJson, solvedReport, unsolvedReport } from '../report/json.js';
import type { Report } from '../report/schema.js';
import { reportText } from '../report/text.js';
import { solveInParts } from '../simplex/solve.js';
import { type Explainer, explanationTime, withFindings } from './explanation.js';
import { freeSolverMemory } from './free-solver-memory.js';
import { folderOptions, type OptionSource, type PreparedModel, prepareModel } from './options.js';
import { modelWarnings } from './warnings.js';

export interface Job {
  readonly key: string;
  readonly bytes: Uint8Array;
  readonly flags?: { readonly words: string; readonly source: 'metadata' | 'command-line' };
  /** The path as typed, for the rule on folders named "inequalities". Default: the key. */
  readonly path?: string;
  readonly upload?: Report['input']['upload'];
  /** Warnings about how the file was handed in. They come first in its reports, whatever the status. */
  readonly warnings?: readonly string[];
  /**
   * The time limit of this run, which applies as well as the user's --time-limit. A job takes several runs when
   * it outlasts one Lambda invocation.
   */
  readonly solveOptions?: Pick<SolveOptions, 'timeLimit'>;
  /** Where the last run stopped. */
  readonly resumeFrom?: ResumePoint;
  /** The time and iterations that earlier runs of this job used. The report gives the totals over all runs. */
  readonly secondsUsed?: number;
  readonly iterationsUsed?: number;
}

export interface JobOutput extends Unfinished<JobOutput> {
  readonly report: Report;
  readonly text: string;
  readonly json: string;
}

/** What may remain to be done for a job. Its reports say `limit-reached` meanwhile. */
export interface Unfinished<Output> {
  /** Set if this run's time limit stopped the solver before the user's did. Another run should go on from here. */
  readonly interruptedAt?: ResumePoint;
  /**
   * Set if the relaxation of an integer model did not settle it. This searches in another thread, for what is left of
   * the job's time limits, and gives the output that replaces this one.
   */
  readonly search?: (limits?: SearchLimits) => Promise<Output>;
  /**
   * Set if this run's time or memory stopped the search. The reports have its best plan. A search cannot be resumed,
   * so only a run with more of both, from the start, can do better.
   */
  readonly searchCutShort?: boolean;
}

/** One of the runs that a job may take. */
export type Attempt = Pick<Job, 'solveOptions' | 'resumeFrom' | 'secondsUsed' | 'iterationsUsed'>;

type JobIdentity = Pick<Job, 'key' | 'upload' | 'warnings'> & { readonly sha256?: string };

/** Bad input or bad flags give an `invalid-input` report; they never throw. */
export function runJob(job: Job): JobOutput {
  const called = performance.now();
  const identity = { key: job.key, upload: job.upload, sha256: createHash('sha256').update(job.bytes).digest('hex') };
  let prepared: PreparedModel;
  try {
    prepared = readJobModel(job);
  } catch (error) {
    const unread = { ...identity, warnings: job.warnings };
    if (error instanceof OutOfReadingTime) return unsolvedJob(unread, 'limit-reached', error);
    if (!(error instanceof InputError)) throw error;
    return unsolvedJob(unread, 'invalid-input', error);
  }

  const { model, options, rows } = prepared;
  const outcome = solveAndReport(prepared, job, {
    input: { ...inputOf(identity), options, rows },
    warnings: job.warnings ?? [],
    secondsReading: (performance.now() - called) / 1e3,
    solve(solveOptions) {
      const solved = solveInParts(model, solveOptions, job.resumeFrom);
      freeSolverMemory(model);
      return { model, ...solved };
    },
    write: writtenReports,
  });
  return flattened(outcome);
}

/** The steps that differ between a model file and a scenario. */
interface Steps<Output> {
  readonly input: Report['input'];
  readonly warnings: readonly string[];
  readonly secondsReading?: number;
  /** Default: find all that a report can hold. */
  readonly explain?: Explainer;
  /** `write` needs no list of an optimum's variables and rows. Making those can take as long as a scenario's solve. */
  readonly isBrief?: boolean;
  solve(options: SolveOptions): Solved & { readonly reached: ResumePoint };
  /** `solved.result` is optimal whenever the report has a plan, even if a limit stopped the search for a better one. */
  write(report: Report, solved?: Solved): Output;
}

interface Outcome<Output> extends Unfinished<Outcome<Output>> {
  readonly output: Output;
}

/** The output, with what remains to be done as fields of its own. */
export function flattened<Output extends Unfinished<Output>>(outcome: Outcome<Output>): Output {
  const { output, interruptedAt, search, searchCutShort } = outcome;
  if (search) return { ...output, search: async (limits?: SearchLimits) => flattened(await search(limits)) };
  if (searchCutShort) return { ...output, searchCutShort };
  return interruptedAt ? { ...output, interruptedAt } : output;
}

/** Solves within the user's time limit and this run's, explains the verdict, and writes it. */
export function solveAndReport<Output>(
  prepared: PreparedModel,
  { solveOptions: thisRun, secondsUsed = 0, iterationsUsed = 0 }: Attempt,
  { input, warnings: given, secondsReading = 0, explain, isBrief, solve, write }: Steps<Output>,
): Outcome<Output> {
  const started = performance.now();
  const allowed = Math.max(0, (prepared.solveOptions.timeLimit ?? Infinity) - secondsUsed - secondsReading);
  const available = Math.max(0, (thisRun?.timeLimit ?? Infinity) - secondsReading);
  const timeLimit = Math.min(allowed, available);
  const secondsSolving = (): number => (performance.now() - started) / 1e3;

  const outputOf = (model: Model, result: Result | IntegerResult): Output => {
    const spent = secondsSolving();
    const seconds = Math.round((secondsUsed + spent) * 1e6) / 1e6;
    const secondsLeft = explanationTime(prepared, thisRun?.timeLimit, secondsReading + spent);
    const linear = linearPart(model, result);
    const own = linear ? modelWarnings({ ...prepared, model }, linear.result, secondsLeft) : [];
    const warnings = [...given, ...prepared.warnings, ...own];
    const { relaxedIntegers } = prepared;
    const report = (findings?: Findings): Output =>
      write(solvedReport({ input, warnings, model, relaxedIntegers, result, seconds, findings, isBrief }), linear);
    if (!linear) return report();
    return withFindings({ ...prepared, model: linear.model }, linear.result, secondsLeft, report, explain);
  };

  const { model, result: run, reached } = solve({ ...prepared.solveOptions, timeLimit });
  const relaxed = { ...run, iterations: iterationsUsed + run.iterations };
  const relaxationSeconds = secondsSolving();
  const optionsNow = (): SolveOptions => ({
    ...prepared.solveOptions,
    timeLimit: Math.max(0, timeLimit - secondsSolving()),
  });
  const result = model.integer ? settledByRelaxation(model, relaxed, optionsNow()) : relaxed;
  if (result) {
    const interruptedAt = result.status === 'limit-reached' && available < allowed ? reached : undefined;
    return { output: outputOf(model, result), interruptedAt };
  }
  return {
    output: outputOf(model, unsearched(relaxed)),
    async search(limits) {
      const found = await searched(model, relaxed, { ...optionsNow(), ...limits, relaxationSeconds });
      const limit = found.status === 'limit-reached' && found.limit;
      return {
        output: outputOf(model, found),
        searchCutShort: limit === 'memory' || (limit === 'time' && available < allowed),
      };
    },
  };
}

export function writtenReports(report: Report, solved?: Solved): JobOutput {
  return { report, text: reportText(report, solved), json: reportJson(report) };
}

/** The reports of a file that is too large to be fetched. */
export function oversizedJob(job: JobIdentity, bytes: number): JobOutput {
  return unsolvedJob(job, 'invalid-input', oversizedFile(bytes));
}

/** The reports of a job that never reached the solver, or never came back from it. */
export function unsolvedJob(
  job: JobIdentity,
  status: 'failed' | 'invalid-input' | 'limit-reached',
  error: NonNullable<Report['error']>,
): JobOutput {
  return writtenReports({ ...unsolvedReport(inputOf(job), status, error), warnings: [...(job.warnings ?? [])] });
}

function inputOf({ key, sha256, upload }: JobIdentity): Report['input'] {
  const format = formatOfKey(key) ?? null;
  return { key, sha256: sha256 ?? null, format, options: null, rows: null, ...(upload && { upload }) };
}

function readJobModel({ key, bytes, flags, path = key }: Job): PreparedModel {
  const format = formatOfKey(key);
  if (format === undefined) {
    throw new InputError('unknown-format', `The name of a model file must end in ${SUFFIXES}.`);
  }
  const outside = [...(flags ? [flagOptions(flags)] : []), folderOptions(path)];
  const file = readWithin(outside[0].options.timeLimit ?? Infinity, () =>
    readModelFile(bytes, format, outside[0].options),
  );
  const prepared = prepareModel(file, outside);
  return { ...prepared, warnings: [...file.warnings, ...prepared.warnings] };
}

export function flagOptions({ words, source }: NonNullable<Job['flags']>): OptionSource {
  try {
    return { source, options: parseFlags(splitWords(words)) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const place = source === 'metadata' ? "In the object's simplex-options metadata" : 'On the command line';
    throw new InputError(error.code, `${place}: ${error.message}`);
  }
}
