/** The formats allow 255 characters; the rest is room for a suffix. */
const MAX_NAME_LENGTH = 240;

/** Turns any name into one that the target format's readers all take as a name. Leaves such a name as it is. */
export type Spelling = (name: string) => string;

/**
 * Names that are safe and distinct. One that is both already is kept, wherever it stands in the list;
 * the others get `_2`, `_3`, ... where their safe spelling is taken.
 */
export function safeNames(names: readonly string[], spell: Spelling): string[] {
  const spelled = names.map((name) => spell(name).slice(0, MAX_NAME_LENGTH));
  const taken = new Set<string>();
  const kept = spelled.map((name, k) => name === names[k] && taken.size < taken.add(name).size);
  const lastSuffix = new Map<string, number>();
  return spelled.map((stem, k) => {
    if (kept[k]) return stem;
    let suffix = lastSuffix.get(stem) ?? 1;
    let name = stem;
    while (taken.has(name)) name = `${stem}_${++suffix}`;
    lastSuffix.set(stem, suffix);
    taken.add(name);
    return name;
  });
}
