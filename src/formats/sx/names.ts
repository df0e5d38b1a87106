import { quote } from '../text.js';

interface Names {
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  readonly warnings: readonly string[];
}

/** Names the n variables and m rows. `given` holds the first names in the file, at most n; it has `count` in all. */
export function assignNames(given: readonly string[], count: number, n: number, m: number): Names {
  const columnNames = count < n ? numbered('X', n) : given;
  const warnings: string[] = [];
  const counts = `The number of names (${count}) is not the number of variables (${n})`;
  if (count > 0 && count < n) warnings.push(`${counts}, so the variables are called X1, X2, ...`);
  if (count > n) warnings.push(`${counts}: the words after the first ${n} are ignored.`);

  const taken = new Set<string>();
  let repeated: string | undefined;
  for (const name of columnNames) {
    if (taken.has(name)) repeated ??= name;
    taken.add(name);
  }
  if (repeated !== undefined) warnings.push(`The name ${quote(repeated)} is given to more than one variable.`);

  // A tableau shows rows and variables side by side, so no row may share a variable's name.
  let prefix = 'R';
  let rowNames = numbered(prefix, m);
  while (rowNames.some((name) => taken.has(name))) {
    prefix += '_';
    rowNames = numbered(prefix, m);
  }
  return { columnNames, rowNames, warnings };
}

function numbered(prefix: string, count: number): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
}
