/**
 * Decides whether the comma or point in a number such as 1,000 is a decimal mark or a thousands separator, by the marks
 * in the file's other numbers.
 */
import { InputError } from '../../model/input-error.js';
import { quote } from '../text.js';
import { SxScanner } from './scanner.js';
import type { Mark } from './spelling.js';

interface Marks {
  /** Set where the table must be read again, with this mark setting off thousands. */
  readonly thousands?: Mark;
  readonly warnings: readonly string[];
}

/** Call this after `scanner` has read the whole table. It throws if the other numbers do not settle a doubtful mark. */
export function resolveMarks({ text, dialect, firstDecimalMark, firstAmbiguousMark }: SxScanner): Marks {
  const tokenAt = (offset: number): SxScanner => {
    const token = new SxScanner(text, dialect).moveTo(offset);
    token.next();
    return token;
  };
  const named = (offset: number): string => `${quote(tokenAt(offset).word())} on line ${tokenAt(offset).place().line}`;
  const points = firstDecimalMark['.'] >= 0;
  const commas = firstDecimalMark[','] >= 0;

  if (points !== commas) {
    const [decimal, other] = points ? (['.', ','] as const) : ([',', '.'] as const);
    if (firstAmbiguousMark[other] < 0) return { warnings: [] };
    const reading = `In numbers such as ${named(firstAmbiguousMark[other])}, "${other}" was taken to set off thousands`;
    return {
      thousands: other,
      warnings: [`${reading}, since ${named(firstDecimalMark[decimal])} shows the decimal mark.`],
    };
  }
  // Where the comma is the decimal mark, spreadsheets separate cells by semicolons.
  const mayGroupByPoints = commas || dialect.separator === ';';
  const open = firstAmbiguousMark[','] >= 0 ? ',' : mayGroupByPoints && firstAmbiguousMark['.'] >= 0 ? '.' : undefined;
  if (open) {
    const token = tokenAt(firstAmbiguousMark[open]);
    const word = token.word();
    const message =
      `${quote(word)} is ambiguous: the ${open === ',' ? 'comma' : 'point'} may be a decimal mark or a thousands ` +
      `separator, and the other numbers do not tell. Write ${word.replace(open, '')} or ${word.replace(open, '.')}0.`;
    throw new InputError('ambiguous-number', message, token.place());
  }
  return { warnings: [] };
}
