/** Which sections there are, and how a line that opens one is told from data. */
import type { InputError } from '../../model/input-error.js';
import { quote } from '../text.js';
import { type Feature, refusalOf } from '../unsupported.js';
import type { MpsLines } from './lines.js';

/** A section may not follow one of a higher rank. */
export const RANKS = new Map([
  ['NAME', 0],
  ['OBJSENSE', 0],
  ['OBJNAME', 0],
  ['ROWS', 1],
  ['LAZYCONS', 1],
  ['COLUMNS', 2],
  ['RHS', 3],
  ['RANGES', 3],
  ['BOUNDS', 3],
  ['ENDATA', 4],
]);

const SPELLINGS = new Map([
  ['OBJSENS', 'OBJSENSE'],
  ['OBJSENCE', 'OBJSENSE'],
  ['ENDDATA', 'ENDATA'],
]);

/** The sections that bring in more than a linear program. */
export const UNSUPPORTED = new Map<string, Feature>([
  ['SOS', 'sos'],
  ['SETS', 'sos'],
  ['QUADOBJ', 'quadratic'],
  ['QUADS', 'quadratic'],
  ['QMATRIX', 'quadratic'],
  ['QSECTION', 'quadratic'],
  ['QCMATRIX', 'quadratic'],
  ['CSECTION', 'conic'],
  ['INDICATORS', 'indicator'],
  ['GENCONS', 'general'],
  ['PWLOBJ', 'piecewise'],
  ['SCENARIOS', 'scenarios'],
  ['USERCUTS', 'cuts'],
]);

export function unsupported(lines: MpsLines, field: number, feature: Feature): InputError {
  const { code, reason } = refusalOf(feature);
  return lines.error(field, code, `Found ${quote(lines.field(field))}: the model ${reason}`);
}

/**
 * Returns the section that the line opens, if any. Indentation cannot decide this: in the free layout data may begin in
 * column 1 too, and a set is often named RHS. The count of fields can, since a data line never has just one, and RHS
 * data either has three or comes under the RHS heading.
 */
export function sectionOf(lines: MpsLines, current: string): string | undefined {
  const alone = lines.count === 1;
  const inHead = (RANKS.get(current) ?? 0) === 0;
  if (!alone && !inHead && lines.offset(0) > lines.start) return undefined;
  const word = lines.field(0).toUpperCase();
  const section = SPELLINGS.get(word) ?? word;
  // This is data with no set name, for a row that happens to be named like a section.
  if (lines.count % 2 === 0 && (current === 'RHS' || current === 'RANGES') && !Number.isNaN(lines.tryNumber(1))) {
    return undefined;
  }
  if (UNSUPPORTED.has(section)) return lines.count === 3 || lines.count === 5 ? undefined : section;
  if (!RANKS.has(section)) return undefined;
  return alone || inHead || (lines.count === 2 && section !== current) ? section : undefined;
}
