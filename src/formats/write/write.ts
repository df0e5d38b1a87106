import type { Model } from '../../model/model.js';
import { DEFAULT_PRECISION } from '../model-builder.js';
import { LP_RULES, lpLines } from './lp.js';
import { MPS_RULES, mpsLines } from './mps.js';
import { portableModel } from './portable.js';

const WRITERS = {
  mps: { rules: MPS_RULES, lines: mpsLines },
  lp: { rules: LP_RULES, lines: lpLines },
};
const CHUNK_CHARACTERS = 1 << 16;

export type TargetFormat = keyof typeof WRITERS;

export const TARGET_FORMATS = Object.keys(WRITERS) as readonly TargetFormat[];

interface WrittenModel {
  /** The file's ASCII text, made as it is asked for. Each number is the shortest that reads back as the same double. */
  readonly chunks: Iterable<string>;
  /** Where the file differs in form from the model. */
  readonly notes: readonly string[];
}

/** @param remarks Lines of ASCII to open the file with, as comments. */
export function writtenModel(model: Model, format: TargetFormat, remarks: readonly string[] = []): WrittenModel {
  const { rules, lines } = WRITERS[format];
  const portable = portableModel(model, rules);
  // A verdict may depend on the precision, so any but the default is written as a comment that our readers obey.
  const options = model.precision === DEFAULT_PRECISION ? [] : [`simplex -p${model.precision}`];
  return { chunks: joined(lines(portable, [...remarks, ...options])), notes: portable.notes };
}

/** The minimisation with the same optimal points, whose optimum has the other sign. */
export function negated(model: Model): Model {
  return { ...model, sense: 'minimize', constant: 0 - model.constant, cost: model.cost.map((cost) => 0 - cost) };
}

function* joined(lines: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += line;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk;
}

export const writeModel = writtenModel;
