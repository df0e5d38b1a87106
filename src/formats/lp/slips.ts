/**
 * Refuses text that is legal in the LP format, but that gives another model than its author can have meant. Programs
 * write stranger names than people do, so much depends on whether one wrote the file.
 */
import type { ModelBuilder } from '../model-builder.js';
import { quote } from '../text.js';
import { type Doubted, misspeltName, unusedVariable } from '../unused-variable.js';
import type { Limits } from './limits.js';
import type { LpScanner } from './scanner.js';
import { spacesOperators, type Writer } from './writers.js';

/** Each has a code, and a message in which `%` stands for the text that was found. */
const SLIPS = {
  division: ['invalid-name', 'The format has no division, so % would be the name of a variable. Write x/2 as 0.5 x.'],
  function: [
    'invalid-name',
    'The format has no functions, so % would be the name of a variable. Write it with linear rows, or change the name.',
  ],
  notation: [
    'invalid-name',
    '% would be the name of a variable. Write a plain number, a space and then the name, as in 0.5 x or 1000 x.',
  ],
  parentheses: [
    'invalid-name',
    'Parentheses neither group terms nor protect a sign, so % would be the name of a variable. Multiply them out, or change the name.',
  ],
  exponent: [
    'invalid-number',
    'In %, the letter would be a variable. Write an exponent with E, or put spaces around the sign.',
  ],
  foreignComment: ['invalid-syntax', 'Found %, which would begin a row. A comment begins with a backslash.'],
  afterComment: [
    'invalid-syntax',
    'A comment runs to the end of its line, so % would be left out. Give it a line of its own.',
  ],
  nameAsComment: [
    'invalid-name',
    'A backslash opens a comment, so % would be left out. Change it if it is a name, or put a space after the backslash.',
  ],
  constant: [
    'ambiguous-name',
    "Found the constant %, which this file's writer never puts in a row. Move it to the right side, or if it names a variable, save the model as MPS.",
  ],
  emptyRow: [
    'invalid-syntax',
    'The row % has no label and no terms. Write a range as in 2 <= x + y <= 5, or give an empty row a label.',
  ],
  boundsLabel: [
    'invalid-syntax',
    'Because of its colon, "Bounds:" labels a row, and a row cannot let % be negative. Leave the colon out.',
  ],
} as const;

/** A larger file may come from a program that we do not know, and may list variables that it does not use. */
const MOST_TYPED = 100;
const FORTRAN_EXPONENT = /^[\d.]d[-+]\d/i;
/** Matches `abs(x)`, `max(x,y)` and `|x|`, and captures the arguments. */
const FUNCTION = /^(?:abs|sqrt|exp|log|ln|min|max)\((.+)\)$|^\|(.+)\|$/i;
/** Signs of division and multiplication that are not ASCII. */
const OPERATOR = /[\u00f7\u2044\u2215\u2217\u2219\u22c5]|^\u00b7/;
/** What is left for a name after the first digits of `50%x`, `1'000x` or `1_000x`. */
const REST_OF_NUMBER = /^(?:%|['_\u2019]\d{3})/;
const DIVISOR = /\/[\d.]+$/;
/** Matches text after "\* ... *\", which looks like a closed comment. */
const AFTER_COMMENT = /^\\\*.*?\*\\\s*([^\s\\].*)/;

/** A variable that only the rest of the file can clear. */
interface Suspect {
  readonly kind: 'division' | 'function' | 'exponent' | 'unused';
  readonly offset: number;
  readonly text: string;
  isRepeated?: boolean;
  /** Whether it has also stood where a formula cannot. */
  isCleared?: boolean;
}

export class Slips {
  private readonly suspects = new Map<number, Suspect>();
  /** People write PuLP's opening comment too. */
  private readonly isGenerated: boolean;

  constructor(
    private readonly scanner: LpScanner,
    private readonly builder: ModelBuilder,
    private readonly writer?: Writer,
  ) {
    this.isGenerated = writer !== undefined && writer !== 'PuLP';
  }

  refuse(slip: keyof typeof SLIPS, text: string, offset?: number): never {
    const [code, message] = SLIPS[slip];
    throw this.scanner.error(
      code,
      message.replace('%', () => quote(text)),
      offset,
    );
  }

  /** `before` is the character before the comment. */
  checkComment(comment: string, before: string, offset: number): void {
    const name = this.writesAnyName() && before === ' ' && /^\\[a-z]\S*/i.exec(comment)?.[0];
    if (name) this.refuse('nameAsComment', name, offset);
    const after = AFTER_COMMENT.exec(comment)?.[1];
    if (after) this.refuse('afterComment', after.trimEnd(), offset);
  }

  /** Call this at a row's first token. */
  checkRowStart(): void {
    const { scanner } = this;
    const isComment = this.writer === undefined && scanner.is('name') && /^(?:#|\/\/)/.test(scanner.word);
    if (isComment) this.refuse('foreignComment', scanner.word);
  }

  /**
   * A row with no label and no terms may be the second limit of the row before. Some programs write such rows, but then
   * they label none, and 0 meets the limit.
   */
  checkEmptyRow({ lower = -Infinity, upper = Infinity }: Limits, text: string, offset: number): void {
    const { rowNames, rowLower, rowUpper } = this.builder;
    const last = rowNames.length - 1;
    if (this.writer !== undefined || last < 0) return;
    const [below, above] = [rowLower.get(last), rowUpper.get(last)];
    const makesRange = lower === -Infinity ? above === Infinity && below < upper : below === -Infinity && lower < above;
    if (makesRange && (rowNames[last] !== '' || lower > 0 || upper < 0)) this.refuse('emptyRow', text, offset);
  }

  checkConstant(constant: number, offset: number): void {
    if (this.writer === 'PuLP' || (this.writesAnyName() && this.scanner.spacing === 'spaced'))
      this.refuse('constant', String(constant), offset);
  }

  /** Call this for a row under the label "Bounds:" that gives one variable a negative lower limit. */
  checkBoundAsRow(variable: string, offset: number): void {
    if (this.writer === undefined) this.refuse('boundsLabel', variable, offset);
  }

  /** Call this at a variable's first occurrence. With `isWeighedLater`, its spelling is not judged here. */
  checkNew(column: number, inSum: boolean, isWeighedLater: boolean): void {
    const { scanner, suspects } = this;
    const { word, start: offset } = scanner;
    if (!inSum) suspects.set(column, { kind: 'unused', offset, text: word });
    else if (isWeighedLater) return;
    else if (word.includes('/')) suspects.set(column, { kind: 'division', offset, text: word });
    else if (this.isExponent()) suspects.set(column, { kind: 'exponent', offset, text: scanner.around(1, 2) });
    if (this.writer !== undefined) return;
    if (word[0] === '(' || word.includes('(') !== word.includes(')')) this.refuse('parentheses', word);
    if (OPERATOR.test(word) || (REST_OF_NUMBER.test(word) && /^\d/.test(scanner.around(1, 0))))
      this.refuse('notation', word);
    if (inSum && FUNCTION.test(word)) suspects.set(column, { kind: 'function', offset, text: word });
  }

  /** Call this at each later occurrence. */
  checkAgain(column: number, inSum: boolean): void {
    const isExponent = this.isExponent();
    const suspect = this.suspects.size > 0 && this.suspects.get(column);
    if (!suspect) return;
    suspect.isRepeated = true;
    suspect.isCleared ||= suspect.kind === 'exponent' ? !isExponent : !inSum;
  }

  /** `isBounded` says whether the file has set a bound of that column. */
  checkAtEnd(isBounded: (column: number) => boolean): void {
    const { builder, scanner, suspects } = this;
    const unused = [...suspects].filter(([, { kind }]) => kind === 'unused');
    if (unused.length > 0) {
      const doubted = this.doubtedIfUnused();
      const used = builder.columnNames.slice(0, unused[0][0]);
      const names = unused.map(([, { text }]) => text);
      const slip = misspeltName(names, used, (column) => doubted === 'any' || !isBounded(column), doubted);
      if (slip) throw scanner.error('unknown-column', slip.message, unused[slip.index][1].offset);
      builder.warnings.push(unusedVariable(names));
    }
    for (const suspect of suspects.values()) {
      if (suspect.kind !== 'unused' && this.isFormula(suspect)) this.refuse(suspect.kind, suspect.text, suspect.offset);
    }
  }

  private doubtedIfUnused(): Doubted {
    const { writer } = this;
    if (writer === undefined) return this.builder.columnNames.length <= MOST_TYPED ? 'any' : 'unlike';
    // People type JuMP's layout too. JuMP itself bounds every variable, so none of its names can be taken for a slip.
    return writer === 'JuMP' ? 'near' : 'respelt';
  }

  private writesAnyName(): boolean {
    return spacesOperators(this.writer) || this.writer === 'PuLP';
  }

  /** Whether the current name is the d of `2d+3x`. That of `1D+2 x` or `1.5d-02x` is an exponent's, and is refused. */
  private isExponent(): boolean {
    const { scanner } = this;
    if ((scanner.word !== 'd' && scanner.word !== 'D') || !FORTRAN_EXPONENT.test(scanner.around(1, 2))) return false;
    if (!/^.[-+][1-9][\d.]*[a-z]/i.test(scanner.around(0, 20))) this.refuse('exponent', scanner.around(1, 2));
    return true;
  }

  private isFormula({ kind, text, isRepeated, isCleared }: Suspect): boolean {
    const isVariable = (name: string): boolean => this.builder.findColumn(name) !== undefined;
    if (kind === 'exponent') return !isCleared;
    if (kind === 'function') return !isCleared && text.replace(FUNCTION, '$1$2').split(',').some(isVariable);
    const [above, below] = text.split('/');
    const dividesVariable = isVariable(above) && (DIVISOR.test(text) || isVariable(below));
    if (this.isGenerated) return dividesVariable && !isRepeated;
    // In a typed file, a variable may also be divided by a constant's name, as in x/n.
    if (this.writer === undefined && isVariable(above) && !isCleared) return true;
    // A date such as 2031/07 shows itself by its zero.
    return dividesVariable || (DIVISOR.test(text) && !isCleared && !/\/0\d/.test(text));
  }
}
