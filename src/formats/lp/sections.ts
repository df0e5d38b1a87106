/** The words that open an LP file's sections. They are not reserved, so the context decides whether one is a name. */
import type { LpScanner } from './scanner.js';

const SPELLINGS = {
  minimize: 'minimi[sz]e|minimum|min',
  maximize: 'maximi[sz]e|maximum|max',
  constraints: 'subject\\s+to|such\\s+that|s\\.t\\.?|st\\.?|lazy[ \\t]+constraints',
  bounds: 'bounds?',
  general: 'general[ \\t]+constraints?|gencons',
  integers: 'generals?|gen|integers?|int',
  binaries: 'binary|binaries|bin',
  semi: 'semi-continuous|semi-integers?|semis?',
  sos: 'sos[12]?',
  cuts: 'user[ \\t]+cuts',
  piecewise: 'pwlobj|pwl',
  scenarios: 'scenario(?=[ \\t]+[^-+<=>:\\\\\\s])',
  end: 'end',
};

export type Section = keyof typeof SPELLINGS;

interface Heading {
  readonly section: Section;
  /** In bytes. */
  readonly length: number;
}

const SECTIONS = Object.keys(SPELLINGS) as Section[];
const GROUPS = Object.values(SPELLINGS).map((spelling) => `(${spelling})`);
const HEADING = new RegExp(`^(?:${GROUPS.join('|')})(?=$|[\\s\\\\:;+-])`, 'i');
/** A quick test that rules out nearly every name before the slower `HEADING` pattern runs. */
const FIRST_WORD = /^(?:m(?:in|ax)|su[bc]|s\.?t|lazy|bound|gen|int|bin|semi|scen|sos|user|pwl|end)/i;
const HEADING_BYTES = 80;

/**
 * Returns the heading that starts at the current token, if one does. Among rows, "st: ..." and "st - x ..." are rows
 * whose label or first variable is named st. Before the rows, they are headings.
 */
export function headingAt(
  scanner: LpScanner,
  position: 'before-rows' | 'among-rows' = 'among-rows',
): Heading | undefined {
  if (!scanner.is('name') || !FIRST_WORD.test(scanner.word)) return undefined;
  const ahead = scanner.ahead(HEADING_BYTES);
  const match = HEADING.exec(ahead);
  if (!match) return undefined;
  const [words] = match;
  // A label such as "end:1:" or "max::" only begins like a heading.
  if (position === 'among-rows' && /^\S+:(?:\s|$)/.test(ahead.slice(words.length)) && !/\s/.test(words))
    return undefined;
  const isSpaced = scanner.spacing === 'spaced';
  if (isSpaced && words.length < scanner.word.length) return undefined;
  // The programs that space their operators write a heading at the left margin.
  const rowMayStart = position === 'among-rows' || (isSpaced && scanner.around(1, 0)[0] === ' ');
  const section = SECTIONS[match.indexOf(words, 1) - 1];
  const rest = ahead.slice(words.length);
  const colon = /^[ \t]*:/.exec(rest)?.[0];
  if (colon) return rowMayStart && !/\s/.test(words) ? undefined : { section, length: words.length + colon.length };
  if (/^[ \t]*(?:[<=>]|free[ \t]*[\r\n\\])/i.test(rest)) return undefined;
  const mayPrecedeSign = !rowMayStart || section === 'bounds';
  return !mayPrecedeSign && /^[ \t]*[+-]/.test(rest) ? undefined : { section, length: words.length };
}
