// A table's columns are chosen when it runs, and only those are stored. A manifest or `fetch` can narrow them.
import { patternOf } from '../formats/glob.js';
import { type Decisions, HEADING_PREFIXES, KINDS, type Selection } from '../report/summary/decisions.js';

/** Gives a function for the rows of one table. The columns of its changed inputs always stay. */
export function narrowedTo(selection: Selection = {}): (decisions: Decisions | undefined) => Decisions | undefined {
  const isWanted = (heading: string): boolean =>
    KINDS.every((kind) => {
      const [globs, prefix] = [selection[kind], HEADING_PREFIXES[kind]];
      if (!globs?.length || !heading.startsWith(prefix)) return true;
      return globs.some((glob) => patternOf(glob).test(heading.slice(prefix.length)));
    });
  let all: Decisions['headings'] | undefined;
  let [wanted, headings]: [boolean[], string[]] = [[], []];

  return (decisions) => {
    if (!decisions) return undefined;
    if (decisions.headings !== all) {
      all = decisions.headings;
      wanted = all.map(isWanted);
      headings = all.filter((_, at) => wanted[at]);
    }
    if (headings.length === all.length) return decisions;
    return { headings, numbers: decisions.numbers.filter((_, at) => wanted[at]) };
  };
}
