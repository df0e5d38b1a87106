/** Cuts the text after the table into names. Of the ways to cut it, the first that gives n names is taken. */

import { checkName } from '../check-name.js';
import { LIMITS } from '../limits.js';
import { RULE_OR_COMMENT, SPACES } from './scanner.js';

const ASCII_SPACES = String.raw`\t-\r `;
const QUOTED = `"((?:[^"]|""){0,${LIMITS.nameLength}})"`;
const PADDING = new RegExp(`[${SPACES}]`);

export interface NameWords {
  /** The first n at most. */
  readonly names: readonly string[];
  readonly count: number;
}

/** Names end at any of `gaps`, which is the inside of a character class. */
const words = (gaps: string): RegExp => new RegExp(`${QUOTED}(?=[${gaps}]|$)|[^${gaps}]+`, 'g');

/** Names end at the separator or at a comment, and may hold spaces. */
function cells(separator: string): RegExp {
  const gap = `\\x${separator.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return new RegExp(String.raw`${QUOTED}(?=[\s${gap}]|$)|[^\s${gap}][^${gap}]*?(?=${gap}|\s(?:#|//)\s|$)`, 'g');
}

const BY_ASCII_SPACES = words(ASCII_SPACES);
const BY_ANY_GAP = words(`${SPACES},;`);
const PLAIN_CUTS = [BY_ASCII_SPACES, words(SPACES), cells('\t'), BY_ANY_GAP];

export function readNameWords(text: Buffer, from: number, separator: string, n: number): NameWords {
  const rest = joinWrappedCells(text.toString('utf8', from), separator);
  const cut = (pattern: RegExp): NameWords => {
    const plain = cutNames(rest, pattern, n, 'comments');
    // A name may be a sign such as %, which also starts a comment line. Such lines are read as names only if that
    // brings a count that was too low to exactly n.
    const marked = plain.count < n ? cutNames(rest, pattern, n, 'names') : plain;
    return marked.count === n ? marked : plain;
  };
  const first = cut(separator ? cells(separator) : BY_ASCII_SPACES);
  let chosen = first;
  // In a file with separators, several cells are never split again at spaces. Otherwise a name of two words could hide
  // that another name is missing.
  const others = separator ? (first.count === 1 ? [BY_ANY_GAP] : []) : PLAIN_CUTS.slice(1);
  for (const pattern of others) {
    if (chosen.count === n || first.count === 0) break;
    const other = cut(pattern);
    if (other.count === n) chosen = other;
  }
  if (!separator) chosen = withoutListMarks(chosen);
  for (const name of chosen.names) checkName(name, text, from);
  return chosen;
}

/** Removes the commas from names listed as `a, b, c` below a table that is separated by spaces. */
function withoutListMarks(found: NameWords): NameWords {
  const { names, count } = found;
  const isList = names.length > 1 && names.slice(0, -1).every((name) => /.[,;]$/.test(name));
  return isList ? { names: names.map((name) => name.replace(/(?<=.)[,;]$/, '')), count } : found;
}

/** A quoted cell may hold line ends; in a name they become spaces. */
function joinWrappedCells(rest: string, separator: string): string {
  if (!separator) return rest;
  const cell = new RegExp(`(?<=^|[${separator}])${QUOTED}(?=$|[${separator}])`, 'gm');
  return rest.replace(cell, (whole) => whole.replace(/[\r\n]+/g, ' '));
}

function cutNames(rest: string, pattern: RegExp, n: number, markedLines: 'comments' | 'names'): NameWords {
  const names: string[] = [];
  let count = 0;
  for (const [line] of rest.matchAll(/[^\r\n]+/g)) {
    if (RULE_OR_COMMENT.test(line.trim()) && !(markedLines === 'names' && /^"?[%!*]\S*\s/.test(line.trim()))) continue;
    for (const [whole, quoted] of line.matchAll(pattern)) {
      const name = trim(quoted?.replaceAll('""', '"') ?? whole);
      if (name.startsWith('#') || name.startsWith('//')) break;
      if (name !== '' && count++ < n) names.push(name);
    }
  }
  return { names, count };
}

function trim(word: string): string {
  let start = 0;
  let end = word.length;
  while (start < end && PADDING.test(word[start])) start++;
  while (start < end && PADDING.test(word[end - 1])) end--;
  return word.slice(start, end);
}
