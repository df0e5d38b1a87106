import type { Model } from '../../model/model.js';
import { ESCAPED_NAMES, escapedName } from '../escaped-names.js';
import { DEFAULT_PRECISION } from '../model-builder.js';
import { quote } from '../text.js';
import { LP_RULES, lpLines } from './lp.js';
import { MPS_RULES, mpsLines } from './mps.js';
import { safeNames } from './names.js';
import { hugeBoundNotes, isRange, portableModel } from './portable.js';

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
  return { chunks: joined(lines(portable, [...remarks, ...optionComments(model)])), notes: portable.notes };
}

/**
 * A file that our own readers give back as the very same model, with its names, its constant and its ranges. Other
 * solvers may refuse it.
 * @throws RangeError if the format cannot hold the model so.
 */
export function verbatimText(model: Model, format: TargetFormat): string {
  const { rules, lines } = WRITERS[format];
  const [huge] = hugeBoundNotes(model);
  if (huge) throw new RangeError(`${huge} Use Infinity, or smaller units.`);
  const lost = model.rowNames.find((_, i) => {
    const [lower, upper] = [model.rowLower[i], model.rowUpper[i]];
    const isFree = lower === -Infinity && upper === Infinity;
    return (
      format === 'mps' && (isFree || (isRange(lower, upper) && !(lower < upper && rules.holdsRange(lower, upper))))
    );
  });
  if (lost !== undefined) throw new RangeError(`MPS cannot hold the limits of the row ${quote(lost)} exactly. Use LP.`);
  const escaped = (names: readonly string[]): string[] =>
    names.map((name) => (rules.spell(name) === name && !name.includes('%') ? name : escapedName(name)));
  const rowNames = escaped(model.rowNames);
  const objectiveName = safeNames([...rowNames, 'obj'], rules.spell)[rowNames.length];
  const name = rules.spell(model.name || 'model');
  const written = { ...model, name, columnNames: escaped(model.columnNames), rowNames, objectiveName, notes: [] };
  return [...joined(lines(written, [ESCAPED_NAMES, ...optionComments(model)]))].join('');
}

/** A verdict may depend on the precision, so any but the default is written as a comment that our readers obey. */
function optionComments({ precision }: Model): string[] {
  return precision === DEFAULT_PRECISION ? [] : [`simplex -p${precision}`];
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
