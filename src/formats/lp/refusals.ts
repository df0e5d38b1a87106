/** Errors that name the feature or mistake in the file, where that helps more than saying what was expected. */
import type { InputError } from '../../model/input-error.js';
import { quote } from '../text.js';
import { type Feature, refusalOf } from '../unsupported.js';
import type { LpScanner } from './scanner.js';

/** Characters that a word processor puts for operators and spaces. In a name, they would swallow a term. */
const TYPOGRAPHY = /[\u2010-\u2015\u2212\u2264\u2265\u00d7\u00b2\u00b3\u00ad\u200b\u2060\ufeff\p{Z}]/u;

export function unsupported(scanner: LpScanner, feature: Feature, offset = scanner.start): InputError {
  const { code, reason } = refusalOf(feature);
  return scanner.error(code, `The model ${reason}`, offset);
}

export function lpSolveFormatError(scanner: LpScanner): InputError {
  return scanner.error(
    'lp-solve-format',
    'This looks like the LP language of lp_solve, expected the CPLEX LP format, which has no semicolons. ' +
      'To convert it, run: lp_solve model.lp -wfmps model.mps',
  );
}

export function unexpected(scanner: LpScanner, expected: string): InputError {
  if (scanner.isMark(';')) return lpSolveFormatError(scanner);
  if (scanner.isMark('[') || scanner.isMark('^')) return unsupported(scanner, 'quadratic');
  if (scanner.is('arrow')) return arrowError(scanner);
  const number = numberWithComma(scanner);
  if (number) return scanner.error('invalid-syntax', number);
  return scanner.error('invalid-syntax', `Found ${scanner.found()}, expected ${expected}.${habitAdvice(scanner)}`);
}

/** The remedy, after a space, if the current token shows a habit from another language. */
function habitAdvice(scanner: LpScanner): string {
  if (!scanner.is('name')) return '';
  if (/^(?:#|\/\/)/.test(scanner.word)) return ' A comment begins with a backslash.';
  if (scanner.word[0] === '/') return ' The format has no division: write x/2 as 0.5 x, and 9/2 as 4.5.';
  return /^[\d.]d[-+]?\d/i.test(scanner.around(1, 2)) ? ' Write an exponent with E.' : '';
}

export function ifOneName(word: string): string {
  return `If ${quote(word)} is one name, change it or save the model as MPS: in LP a name has no operator or leading digit.`;
}

export function numberAsName(scanner: LpScanner): InputError {
  const advice = 'A name that is a number cannot be told from a constant: change it, or save the model as MPS.';
  return scanner.error(
    'invalid-syntax',
    `Found ${scanner.found()} after a number, expected a variable's name. ${advice}`,
  );
}

/** An indicator's arrow follows a number, as in "b = 1 -> x <= 3". One that follows a name is part of that name. */
function arrowError(scanner: LpScanner): InputError {
  const [before, after] = scanner.beside();
  if (/(?:^|=)[\d.]*$/.test(before)) return unsupported(scanner, 'indicator');
  const word = before + scanner.around(0, 0) + after;
  return scanner.error('invalid-name', `Found an arrow inside a word. ${ifOneName(word)}`);
}

/** The message for a number such as 1,000 or 0,5, if the current token is its comma and what follows. */
function numberWithComma(scanner: LpScanner): string | undefined {
  const rest = scanner.is('name') && /^,\d[\d,.]*/.exec(scanner.word)?.[0];
  const first = rest && /[\d.]+$/.exec(scanner.beside()[0])?.[0];
  if (!first) return undefined;
  return (
    `Found ${quote(first + rest)}, expected a number without a comma. ` +
    'Leave out thousands separators, and write a decimal point: 1000, 0.5.'
  );
}

/** Refuses a new variable's name that is really a piece of a formula: read as a name, it would change the model. */
export function checkVariableName(scanner: LpScanner): void {
  const { word } = scanner;
  const number = numberWithComma(scanner);
  if (number) throw scanner.error('invalid-name', number);
  const character = TYPOGRAPHY.exec(word)?.[0];
  let advice: string | undefined;
  if (character) advice = `Replace ${quote(character)} with plain ASCII.`;
  else if (/^nan$/i.test(word)) advice = 'It stands for a value that is not a number.';
  else if (word[0] === '(' && !word.includes(')')) advice = 'The format has no parentheses: multiply them out.';
  else if (/^[/,]\d/.test(word)) advice = 'Write numbers as 3, -0.5 or 1.2e-3.';
  else if (word.endsWith('!') && scanner.around(0, 1).endsWith('=')) advice = 'A linear program has no "not equal".';
  if (advice) throw scanner.error('invalid-name', `Found ${scanner.found()}, expected a variable's name. ${advice}`);
}
