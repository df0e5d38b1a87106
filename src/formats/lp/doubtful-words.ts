/**
 * Counts the words that are one name in the spaced reading and a formula in the standard one, such as `buy-01` or `2x4`.
 * What else the file does with a word's parts shows which was meant.
 */
import type { ModelBuilder } from '../model-builder.js';
import type { LpScanner } from './scanner.js';

export interface DoubtfulWord {
  readonly word: string;
  /** Where it first stands. */
  readonly offset: number;
  count: number;
  /** Whether it has stood after a spaced coefficient or sign, as a variable would. */
  isSetApart: boolean;
}

/** So many words show a file's habit. Keeping more would only take time and memory. */
const MOST_WORDS = 10_000;
const LONGEST_WORD = 255;
/** A coefficient with an exponent, whose sign and letter are no parts of a formula. */
const NUMBER = /(^|[-+])[\d.]+e[-+]?\d+/gi;
const SUBSCRIPT = /\[[^[\]]*\]/g;
/** Matches what the standard reading would split or refuse, in a word without its subscripts. */
const FORMULA =
  /^[\d.[\];(,/]|[-+<>=:\\*^\u00b2\u00b3\u00d7\u2010-\u2015\u2212\u2264\u2265]|;$|\/[\d.]+$|^[^(]*\)|\([^)]*$/;
/** Matches each variable of a formula. */
const PART =
  /[^-+<>=:\\*^/;.\d()[\]\u00b2\u00b3\u00d7\u2010-\u2015\u2212](?:\[[^[\]]*\]|\([^()]*\)|[^-+<>=:\\*^/;()\]\u00b2\u00b3\u00d7\u2010-\u2015\u2212])*/g;

export function looksLikeFormula(word: string): boolean {
  return FORMULA.test(word.replace(SUBSCRIPT, '_'));
}

export class DoubtfulWords {
  /** Whether the file puts a space after some coefficient, or around some sign between two terms. */
  private areSetApart = false;
  spacesCoefficients = false;
  private readonly words = new Map<string, DoubtfulWord>();
  /** For each column, whether its name has stood as a word of its own, and whether it looks like a formula. */
  private readonly standsAlone: boolean[] = [];
  private readonly isDoubtful: boolean[] = [];
  private readonly scanner: LpScanner;
  private readonly builder: ModelBuilder;
  /** How many different words are a number and then this name, as `3x` and `4x` are for x. */
  private readonly multiples = new Map<string, number>();
  private hasSureFormula = false;
  private countedUpTo = 0;

  constructor(scanner: LpScanner, builder: ModelBuilder) {
    this.scanner = scanner;
    this.builder = builder;
  }

  /** Notes that the current token names this column, in a sum or elsewhere. */
  see(column: number, inSum: boolean): void {
    const { scanner, standsAlone, isDoubtful } = this;
    if (column === standsAlone.length) {
      standsAlone.push(false);
      isDoubtful.push(scanner.spacing === 'spaced' && looksLikeFormula(scanner.word));
    }
    if (isDoubtful[column]) this.count(scanner.word, scanner.start, true);
    else if (scanner.spacing === 'spaced' || !scanner.isJoined()) {
      standsAlone[column] = true;
      if (inSum && !this.spacesCoefficients) this.seeSpacing(scanner.start);
    } else if (scanner.start >= this.countedUpTo) {
      const [start, end] = scanner.wholeWord();
      this.countedUpTo = end;
      const isSetApart = this.seeSpacing(start);
      if (end - start > LONGEST_WORD) return;
      const word = scanner.decode(start, end);
      if (scanner.runsOn(start, end, word.includes('+'))) this.hasSureFormula = true;
      else this.count(word, start, isSetApart);
    }
  }

  all(): DoubtfulWord[] {
    return [...this.words.values()];
  }

  /** Whether the spaced reading could differ from the standard one up to the current token. */
  hasMetAny(): boolean {
    return this.words.size > 0 || this.scanner.beside().some((text) => text !== '');
  }

  /** Whether some part of the word seems to be a variable, as x does in `3x` if the file also has `x <= 4` or `4x`. */
  readonly mayBeFormula = ({ word, count }: DoubtfulWord): boolean =>
    partsOf(word).some(this.isVariable) || (count === 1 && (this.multiples.get(multipliedIn(word) ?? '') ?? 0) > 1);

  /** Whether every part of the word is a variable, as in `2x+y`. */
  readonly hasOnlyVariables = ({ word }: DoubtfulWord): boolean => partsOf(word).every(this.isVariable);

  /** The words that the standard reading took apart, although the file treats them as it would a name. */
  likelyNames(): DoubtfulWord[] {
    const joinsFormulas = this.hasSureFormula || this.joinsFormulas();
    return this.all().filter(({ word, count, isSetApart }) => {
      const known = partsOf(word).map(this.isVariable);
      const signs = word.replace(NUMBER, '$1').replace(SUBSCRIPT, '').replace(/[^-+]/g, '');
      const isHyphenated = /^-+$/.test(signs);
      // No constant has a date's leading zero.
      if (isHyphenated && /-0\d/.test(word)) return true;
      if (joinsFormulas) return false;
      if (isHyphenated && endsInNumber(word)) return this.areSetApart || count > 1;
      if (!this.areSetApart) return false;
      if (isHyphenated && isSetApart) return true;
      if (count === 1) return signs !== '' && !known.includes(true);
      return known.includes(false) && (this.spacesCoefficients || !/^[\d.]+[a-z]+$/i.test(word));
    });
  }

  /**
   * Whether the file shows the habit of typing `3x+y`. No coefficient has a space after it, and some word with a
   * coefficient or a plus holds a variable, or else occurs once and shares a part with another word.
   */
  private joinsFormulas(): boolean {
    if (this.spacesCoefficients) return false;
    const wordsWith = new Map<string, number>();
    for (const part of this.all().flatMap(({ word }) => partsOf(word)))
      wordsWith.set(part, (wordsWith.get(part) ?? 0) + 1);
    return this.all().some(
      ({ word, count }) =>
        /^[\d.]|\+|-[\d.]+[a-z]/i.test(word) &&
        partsOf(word).some((part) => this.isVariable(part) || (count === 1 && (wordsWith.get(part) ?? 0) > 1)),
    );
  }

  private seeSpacing(start: number): boolean {
    const operand = this.scanner.spacedOperandBefore(start);
    this.areSetApart ||= operand !== undefined;
    this.spacesCoefficients ||= operand === 'coefficient';
    return operand !== undefined;
  }

  private readonly isVariable = (name: string): boolean =>
    this.standsAlone[this.builder.findColumn(name) ?? -1] === true;

  private count(word: string, offset: number, isSetApart: boolean): void {
    const known = this.words.get(word);
    if (known) {
      known.count++;
      known.isSetApart ||= isSetApart;
    } else if (this.words.size < MOST_WORDS) {
      this.words.set(word, { word, offset, count: 1, isSetApart });
      const name = multipliedIn(word);
      if (name) this.multiples.set(name, (this.multiples.get(name) ?? 0) + 1);
    }
  }
}

/** People rarely put a constant on the left of a row, and often number their variables so: `oven-1`. */
export function endsInNumber(word: string): boolean {
  return /-\d+$/.test(word);
}

function multipliedIn(word: string): string | undefined {
  return /^[\d.]+([a-z]\w*)$/i.exec(word)?.[1];
}

function partsOf(word: string): string[] {
  return word.replace(NUMBER, '$1').match(PART) ?? [];
}
