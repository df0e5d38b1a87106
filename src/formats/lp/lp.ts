/**
 * The CPLEX LP format. By its rules `buy-01` is a difference and `2x4` a product. But several programs write any name as
 * it is, and put spaces around their operators. So a file has two readings, the standard and the spaced one, and this
 * module chooses between them. Where the file leaves doubt, it refuses, and names the word.
 */
import { InputError } from '../../model/input-error.js';
import { keepShapes } from '../../runtime/keep-shapes.js';
import { type Arithmetic, RoundedArithmetic } from '../arithmetic.js';
import type { ModelFile } from '../model-file.js';
import { placeOf, quote } from '../text.js';
import { type DoubtfulWord, endsInNumber } from './doubtful-words.js';
import { LpReader } from './reader.js';
import { ifOneName } from './refusals.js';
import type { Spacing } from './scanner.js';
import { spacesOperators, writerOf } from './writers.js';

interface Reading {
  readonly reader: LpReader;
  readonly error?: InputError;
}

type Read = (spacing: Spacing) => Reading;

/** The errors that a name such as `2x4`, `a*b` or `mill->shop` can cause in the standard reading. */
const NAME_ERRORS = ['invalid-syntax', 'invalid-name', 'quadratic-terms'];
/** PuLP replaces these characters in a name, all but the last, which more likely means a power. */
const NEVER_FROM_PULP = /[-+/>[\]^]/;
const NONLINEAR = /[*^/()]/;

export function readLp(text: Buffer, arithmetic: Arithmetic = new RoundedArithmetic()): ModelFile {
  const writer = writerOf(text);
  const read: Read = (spacing) => {
    const reader = new LpReader(text, arithmetic, spacing, writer);
    keepShapes('lp', 4 * text.length, reader);
    try {
      reader.read();
      return { reader };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { reader, error };
    }
  };
  const { reader, error } =
    writer && spacesOperators(writer) ? spacedFirst(read, writer, text) : standardFirst(read, writer === 'PuLP', text);
  if (error) throw error;
  return reader.finish();
}

/** For a file whose writer is known to space its operators. Someone may still have added `3x+y` to it by hand. */
function spacedFirst(read: Read, writer: string, text: Buffer): Reading {
  const spaced = read('spaced');
  const { words } = spaced.reader;
  const formulas = words.all().filter(words.mayBeFormula);
  const unrepeated = formulas.filter(({ count }) => count === 1);
  if (!spaced.error) {
    // A variable nearly always occurs twice, so a word that occurs once and holds another variable may have been typed.
    const isOnlyKind = unrepeated.length === words.all().length;
    const typed = unrepeated.find((each) => !endsInNumber(each.word) && (isOnlyKind || words.hasOnlyVariables(each)));
    return typed
      ? ambiguous(spaced, typed, text)
      : withNames(spaced, formulas.length === words.all().length ? formulas : unrepeated);
  }

  if (spaced.error.code === 'ambiguous-name') return spaced;
  const standard = read('standard');
  // The reading that got further is more likely the right one.
  if (standard.error) return (spaced.error.line ?? Infinity) >= (standard.error.line ?? 0) ? spaced : standard;
  const [name] = standard.reader.words.likelyNames();
  if (!name) return standard;
  const message =
    `${writer} would mean ${quote(name.word)} as one name, but line ${spaced.error.line} is not laid out as ${writer} ` +
    'writes. Put spaces around every sign and relation, and after every coefficient.';
  return { ...standard, error: new InputError('invalid-name', message, placeOf(text, name.offset)) };
}

/** For any other file. PuLP's opening comment is one that people write too, so it only tips the balance. */
function standardFirst(read: Read, mayBePulp: boolean, text: Buffer): Reading {
  const standard = read('standard');
  const { error, reader } = standard;
  if (error) return NAME_ERRORS.includes(error.code) ? spacedAfterError(read, reader, error, mayBePulp) : standard;

  const [doubted] = reader.words.likelyNames();
  if (!doubted) return standard;
  if (mayBePulp) {
    const spaced = read('spaced');
    const names = possibleNames(spaced);
    const fitsPulp = ({ word, count }: DoubtfulWord): boolean =>
      (count > 1 || reader.words.spacesCoefficients) && !NEVER_FROM_PULP.test(word);
    if (names?.every(fitsPulp)) return withNames(spaced, names);
  }
  return ambiguous(standard, doubted, text);
}

/** Takes the spaced reading of a file that has no standard one, unless the file may just hold a mistaken formula. */
function spacedAfterError(read: Read, reader: LpReader, error: InputError, mayBePulp: boolean): Reading {
  if (error.code === 'invalid-syntax' && !reader.words.hasMetAny()) return { reader, error };
  const spaced = read('spaced');
  const names = possibleNames(spaced);
  if (!names) return { reader, error };
  if (mayBePulp && !names.some(({ word }) => NEVER_FROM_PULP.test(word))) return spaced;
  if (names.every(({ word, count }) => count > 1 && !NONLINEAR.test(word))) return withNames(spaced, names);
  if (error.code !== 'invalid-syntax') return { reader, error };
  const message = `${error.message} ${ifOneName(names[0].word)}`;
  return { reader, error: new InputError(error.code, message, { line: error.line ?? 1, column: error.column }) };
}

/** The doubtful words of a spaced reading, if it succeeded, has some, and none of them may be a formula. */
function possibleNames({ reader: { words }, error }: Reading): DoubtfulWord[] | undefined {
  const names = words.all();
  return error || names.length === 0 || names.some(words.mayBeFormula) ? undefined : names;
}

function withNames(reading: Reading, words: readonly DoubtfulWord[]): Reading {
  const advice = 'is read as the name of one variable. If it is a formula, put spaces between its parts.';
  reading.reader.warn(
    words.map(({ word }) => word),
    (named) => `The word ${named} ${advice}`,
  );
  return reading;
}

function ambiguous({ reader }: Reading, { word, offset }: DoubtfulWord, text: Buffer): Reading {
  const message = `${quote(word)} may be a formula or a name. If it is a formula, put spaces between its parts. ${ifOneName(word)}`;
  return { reader, error: new InputError('ambiguous-name', message, placeOf(text, offset)) };
}
