/** Solves one model for check.ts. */

import { readFileSync } from 'node:fs';
import { parseFlags, splitWords } from '../src/formats/flags.js';
import { formatOfKey, readModelFile } from '../src/formats/index.js';
import { prepareModel } from '../src/job/options.js';
import { stageCounts } from '../src/simplex/certify/certify.js';
import { solve } from '../src/simplex/solve.js';
import { findObjection } from '../src/verify/verify.js';
import { disguise } from './disguise.js';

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

function run({ path, flags, seed, maxRows = Infinity }: Request): Outcome {
  const format = formatOfKey(path);
  if (!format) throw new Error(`${path} is not a model file.`);
  const file = readModelFile(readFileSync(path), format);
  const prepared = prepareModel(file, [{ source: 'command-line', options: parseFlags(splitWords(flags)) }]);
  if (prepared.model.rowNames.length > maxRows) return { status: 'skipped', objective: null, detail: '' };
  const model = seed === undefined ? prepared.model : disguise(prepared.model, seed, DISGUISE_FACTOR);
  const before = { ...stageCounts };
  const result = solve(model, prepared.solveOptions);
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

export function measureModel(request: Request): Measurement {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const outcome = run(request);
  const seconds = (performance.now() - started) / 1000;
  const { user, system } = process.cpuUsage(before);
  return { ...outcome, seconds, cpuSeconds: (user + system) / 1e6, peakBytes: process.resourceUsage().maxRSS * 1024 };
}
