/**
 * A variable that has a bound or a type, and is in neither the objective nor a row. Programs write these, and they change
 * no answer. But if its name is a slip, the variable that was meant has lost its bound.
 */
import { nearestName } from './nearest-name.js';
import { firstOf, quote } from './text.js';

/** Searching for near names takes a time of the product of the two counts. */
const MOST_COMPARISONS = 100_000;

export function unusedVariable(names: readonly string[]): string {
  return `The variable ${firstOf(names)} is in neither the objective nor a row.`;
}

/**
 * Which unused names are taken for slips. Each level includes those below it.
 * - any: all of them.
 * - unlike: one that is not built like the used names, as `ship_rome_3` is like `ship_oslo_1` if a name has `rome`.
 * - near: such a name only if it is also a letter or two from a used name.
 * - respelt: a used name with other capitals or underscores.
 */
export type Doubted = 'any' | 'unlike' | 'near' | 'respelt';

/** The first unused name that is taken for a slip. `mayBeMeant` picks the used variables that may have lost a bound. */
export function misspeltName(
  unused: readonly string[],
  used: readonly string[],
  mayBeMeant: (column: number) => boolean,
  doubted: Doubted,
): { index: number; message: string } | undefined {
  const candidates = used.filter((_, column) => mayBeMeant(column));
  if (candidates.length === 0 && doubted !== 'any') return undefined;
  const folded = (name: string): string => name.toLowerCase().replaceAll('_', '');
  const byFolded = new Map(candidates.map((name) => [folded(name), name]));
  const families = doubted === 'respelt' ? undefined : new Families(used, mayBeMeant);
  let comparisons = 0;
  for (const [index, name] of unused.entries()) {
    const isUnlike = families?.includes(name) === false;
    let meant = byFolded.get(folded(name)) ?? families?.onlyCandidateNear(name);
    if (meant === undefined && isUnlike && comparisons < MOST_COMPARISONS) {
      comparisons += candidates.length;
      meant = nearestName(name, candidates, mostEdits(name));
    }
    if (meant === undefined && doubted !== 'any' && !(isUnlike && doubted === 'unlike')) continue;
    const remedy = meant === undefined ? 'Check its spelling.' : `Did you mean ${quote(meant)}?`;
    return {
      index,
      message: `${unusedVariable([name])} ${remedy} If it is meant, give it a cost of 0 in the objective.`,
    };
  }
  return undefined;
}

/** Any two names of one letter are one edit apart. */
function mostEdits(name: string): number {
  return Math.min(name.length - 1, name.length < 8 ? 1 : 2);
}

/** The used names, grouped by their first word and their number of words and numbers. */
class Families {
  private readonly words = new Set<string>();
  private readonly families = new Map<string, { size: number; candidates: string[] }>();

  constructor(used: readonly string[], mayBeMeant: (column: number) => boolean) {
    for (const [column, name] of used.entries()) {
      for (const word of wordsOf(name)) this.words.add(word);
      const key = familyOf(name);
      const family = this.families.get(key) ?? { size: 0, candidates: [] };
      this.families.set(key, family);
      family.size++;
      if (mayBeMeant(column)) family.candidates.push(name);
    }
  }

  includes(name: string): boolean {
    return this.families.has(familyOf(name)) && wordsOf(name).every((word) => this.words.has(word));
  }

  /** If `x17` alone of a family lacks a bound, it is what a bound on `x177` was meant for. */
  onlyCandidateNear(name: string): string | undefined {
    const family = this.families.get(familyOf(name));
    return family && family.size > 2 && family.candidates.length === 1
      ? nearestName(name, family.candidates, 1)
      : undefined;
  }
}

function wordsOf(name: string): string[] {
  return name.match(/\p{L}+/gu) ?? [];
}

function familyOf(name: string): string {
  const parts = name.match(/\p{L}+|\d+/gu) ?? [];
  return `${wordsOf(name)[0]} ${parts.length}`;
}
