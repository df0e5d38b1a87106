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
 * The first unused name that is taken for a slip. That is any name, one that is near a used name, or only one that
 * respells a used name with other capitals or underscores.
 */
export function misspeltName(
  unused: readonly string[],
  used: readonly string[],
  doubted: 'any' | 'near' | 'respelt',
): { index: number; message: string } | undefined {
  const folded = (name: string): string => name.toLowerCase().replaceAll('_', '');
  const byFolded = new Map(used.map((name) => [folded(name), name]));
  const searches = doubted !== 'respelt' && unused.length * used.length <= MOST_COMPARISONS;
  for (const [index, name] of unused.entries()) {
    const meant = byFolded.get(folded(name)) ?? (searches ? nearName(name, used) : undefined);
    if (meant === undefined && doubted !== 'any') continue;
    const remedy = meant === undefined ? 'Check its spelling.' : `Did you mean ${quote(meant)}?`;
    return {
      index,
      message: `${unusedVariable([name])} ${remedy} If it is meant, give it a cost of 0 in the objective.`,
    };
  }
  return undefined;
}

/** Short names, and those of one numbered family, are near one another without any slip. */
function nearName(name: string, used: readonly string[]): string | undefined {
  const stem = (word: string): string => word.replace(/\d+/g, '');
  if (used.some((other) => stem(other) === stem(name))) return undefined;
  return nearestName(name, used, Math.min(2, Math.floor(name.length / 4)));
}
