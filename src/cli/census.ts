// Counts the rows that inputs have in a summary, and says what they are.
import type { Named } from '../files/report-paths.js';
import { isTableKey } from '../pack/names.js';
import { counted } from '../report/layout.js';

/** A file or a pack. A pack whose members are not known has one row. */
interface Counted extends Named {
  readonly members?: number;
}

export class Census {
  private readonly byNoun = { model: 0, scenario: 0, table: 0 };

  constructor(inputs: Iterable<Counted> = []) {
    for (const input of inputs) this.add(input);
  }

  add({ name, key = name, members }: Counted): void {
    const noun = members === undefined && isTableKey(key) ? 'table' : memberNoun(key);
    this.byNoun[noun] += members ?? 1;
  }

  get total(): number {
    return Object.values(this.byNoun).reduce((sum, count) => sum + count);
  }

  /** As in "2 models and 30 scenarios". */
  toString(): string {
    const parts = Object.entries(this.byNoun).flatMap(([noun, count]) => (count > 0 ? [counted(count, noun)] : []));
    return parts.join(', ').replace(/,(?=[^,]*$)/, ' and') || '0 models';
  }
}

export function memberNoun(packKey: string): 'model' | 'scenario' {
  return isTableKey(packKey) ? 'scenario' : 'model';
}

export function countRows(inputs: readonly Pick<Counted, 'members'>[]): number {
  return inputs.reduce((sum, { members = 1 }) => sum + members, 0);
}
