/** Solves one model for check.ts. */

import { readFileSync } from 'node:fs';
import { parseFlags, splitWords } from '../src/formats/flags.js';
import { formatOfKey, readModelFile } from '../src/formats/index.js';
import { prepareModel } from '../src/job/options.js';
import { solveInteger } from '../src/library/solve.js';
import { changedModel } from '../src/model/change.js';
import { InputError } from '../src/model/input-error.js';
import { integerColumns } from '../src/model/integer.js';
import type { Model } from '../src/model/model.js';
import type { SolveOptions } from '../src/model/solve-options.js';
import { stageCounts } from '../src/simplex/certify/certify.js';
import { solve } from '../src/simplex/solve.js';
import { findObjection } from '../src/verify/verify.js';
import { disguise } from './disguise.js';
import { scenariosIn, TABLE_SUFFIX } from './model-tables.js';

const DISGUISE_FACTOR = 100;

export interface Request {
  readonly path: string;
  readonly flags: string;
  readonly seed?: number;
  readonly maxRows?: number;
}

export interface Measurement {
  /** A result's status, or "skipped". */
  readonly status: string;
  readonly objective: number | null;
  /** The objective under --exact. */
  readonly fraction?: string | null;
  /** Whether the verdict rests on a violation that it lists. */
  readonly tolerates?: boolean;
  readonly detail: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakBytes: number;
}

type Outcome = Pick<Measurement, 'status' | 'objective' | 'fraction' | 'tolerates' | 'detail'>;

/** A table of scenarios stands for its first scenario. */
async function run({ path, flags, seed, maxRows = Infinity }: Request): Promise<Outcome> {
  const modelPath = path.replace(TABLE_SUFFIX, '');
  const format = formatOfKey(modelPath);
  if (!format) throw new Error(`${path} is not a model file.`);
  const options = parseFlags(splitWords(flags));
  const file = readModelFile(readFileSync(modelPath), format, options);
  const { model: base, solveOptions } = prepareModel(file, [{ source: 'command-line', options }]);
  if (base.rowNames.length > maxRows) return { status: 'skipped', objective: null, detail: '' };
  const model = path === modelPath ? base : changedModel(base, (await scenariosIn(path, base, format))[0]);
  if (integerColumns(model).length > 0) return search(model, solveOptions);
  return solveAndCheck(seed === undefined ? model : disguise(model, seed, DISGUISE_FACTOR), solveOptions);
}

async function search(model: Model, options: SolveOptions): Promise<Outcome> {
  const { status, objective, integer } = await solveInteger(model, options);
  const isUnverified = objective !== null && !integer.planVerified;
  return { status: isUnverified ? 'unverified' : status, objective, detail: `${integer.nodes} nodes` };
}

function refusal(error: unknown): Outcome {
  if (!(error instanceof InputError)) throw error;
  return { status: 'invalid-input', objective: null, detail: error.message };
}

function solveAndCheck(model: Model, options: SolveOptions): Outcome {
  const before = { ...stageCounts };
  const result = solve(model, options);
  if (result.status === 'failed') return { status: result.status, objective: null, detail: result.reason };
  // The doubles of an exact verdict are no proof by themselves, and `solve` has checked its fractions.
  const objection = result.status !== 'limit-reached' && !result.exact && findObjection(model, result, model.precision);
  if (objection) return { status: 'unverified', objective: null, detail: objection };
  const { status, objective, engine, iterations } = result;
  const tolerates = result.status !== 'limit-reached' && Boolean(result.tolerated?.length);
  const stages = Object.keys(stageCounts).filter((stage) => stageCounts[stage] > before[stage]);
  const detail = [engine, `${iterations} iterations`, ...stages, ...(tolerates ? ['tolerates a violation'] : [])].join(
    ', ',
  );
  return { status, objective, fraction: result.exact?.objective, tolerates, detail };
}

export async function measureModel(request: Request): Promise<Measurement> {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const outcome = await run(request).catch(refusal);
  const seconds = (performance.now() - started) / 1000;
  const { user, system } = process.cpuUsage(before);
  return { ...outcome, seconds, cpuSeconds: (user + system) / 1e6, peakBytes: process.resourceUsage().maxRSS * 1024 };
}
