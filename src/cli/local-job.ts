import { readFileSync, statSync } from 'node:fs';
import { LIMITS } from '../formats/limits.js';
import { oversizedJob, runJob, unsolvedJob } from '../job/job.js';
import { InputError } from '../model/input-error.js';
import { type Member, type MemberError, type PackJob, runMember } from '../pack/member.js';
import type { Selection } from '../report/summary/decisions.js';
import { messageOf } from './errors.js';
import type { Input } from './inputs.js';
import type { TableJob } from './local-tables.js';
import { type FileOutcome, outcomeOf } from './outcomes.js';
import { type Reports, saveReports, saveWithin } from './report-files.js';
import type { Placed } from './report-paths.js';

export interface JobSettings {
  readonly flagWords: readonly string[];
  /** The folder to save the reports in, or the one report to hand back. Without either, only the outcome is kept. */
  readonly out?: string;
  readonly print?: 'text' | 'json';
  readonly selection?: Selection;
}

export interface LocalJob extends JobSettings {
  /** The model's file, or the archive that holds it. */
  readonly input: Input;
  /** `index` is its position in the archive. */
  readonly member?: Placed & { readonly index: number; readonly contents: Member };
}

export interface LocalReply {
  /** One for each model or scenario of the job. */
  readonly outcomes: readonly FileOutcome[];
  readonly printed?: string;
}

/**
 * Reads a model file, solves it and saves its reports, all in a worker. Only the small outcome is copied back to the
 * main thread, unless a report is to be printed.
 */
export function runLocalJob(job: LocalJob): LocalReply {
  return deliver(job, reportsOf(job));
}

export function deliver({ input, member, out, print, selection }: LocalJob, reports: Reports): LocalReply {
  if (out !== undefined && member) return { outcomes: [saveWithin(out, member, reports, selection)] };
  if (out !== undefined) return { outcomes: [saveReports(out, input.reportPath, reports, selection)] };
  return { outcomes: [outcomeOf(reports.report)], printed: print && reports[print] };
}

export function packJobOf({ name, path }: Input, flagWords: readonly string[]): PackJob {
  return { key: name, path, flags: { words: flagWords.join(' '), source: 'command-line' } };
}

function reportsOf({ input, member, flagWords }: LocalJob): Reports {
  const job = packJobOf(input, flagWords);
  if (member) return runMember(job, member.contents);
  let bytes: Uint8Array;
  try {
    const { size } = statSync(input.path);
    if (size > LIMITS.storedBytes) return oversizedJob({ key: input.name }, size);
    bytes = readFileSync(input.path);
  } catch (error) {
    return unreadableReports(input, error);
  }
  return runJob({ ...job, bytes });
}

export function unreadableReports({ name, sha256 }: Input, error: unknown): Reports {
  if (error instanceof InputError) return unsolvedJob({ key: name, sha256 }, 'invalid-input', error);
  const message = `The file could not be read: ${messageOf(error)}`;
  return unsolvedJob({ key: name }, 'failed', { code: 'unreadable-file', message });
}

/** A worker that died on some rows of a table has lost the outcomes of all of them. */
export function crashReply(job: LocalJob | TableJob, error: unknown): LocalReply {
  const key = ('member' in job && job.member?.name) || job.input.name;
  const reports = unsolvedJob({ key }, 'failed', crashError(error));
  return 'rows' in job ? { outcomes: job.rows.map(() => outcomeOf(reports.report)) } : deliver(job, reports);
}

export function crashError(error: unknown): MemberError {
  return { code: 'solver-crashed', message: `The solver crashed on this model: ${messageOf(error)}` };
}
