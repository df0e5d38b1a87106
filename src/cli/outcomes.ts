import { counted, printable } from '../report/layout.js';
import type { Report } from '../report/schema.js';
import { errorText } from '../report/text.js';
import { EXIT } from './errors.js';

/** What became of one input: as much of its report as fits a line. */
export interface Outcome {
  readonly status: Report['status'] | 'uploaded' | 'no-report';
  readonly detail?: string;
}

const SUCCESSES: ReadonlySet<Outcome['status']> = new Set(['optimal', 'infeasible', 'unbounded', 'uploaded']);
const STATUS_WIDTH = 'invalid-input'.length;

export function outcomeOf({ status, objective, error, model }: Report): Outcome {
  if (error) return { status, detail: errorText(error) };
  // Twelve digits hide the rounding noise; the report has them all.
  const parts = typeof objective === 'number' ? [`objective ${Number(objective.toPrecision(12))}`] : [];
  if (model?.relaxedIntegers) parts.push('(relaxation)');
  return parts.length > 0 ? { status, detail: parts.join('  ') } : { status };
}

/** Prints a line for each file as it finishes, and keeps the counts. */
export class Tally {
  private readonly counts = new Map<Outcome['status'], number>();

  constructor(skipped: readonly string[]) {
    for (const path of skipped) printLine('skipped', path, 'not a model file');
  }

  add(name: string, { status, detail }: Outcome): void {
    this.counts.set(status, (this.counts.get(status) ?? 0) + 1);
    printLine(status, name, detail);
  }

  /** Prints the totals, and returns the exit code. */
  finish(where: string): number {
    const counts = [...this.counts].sort(([a, m], [b, n]) => n - m || a.localeCompare(b));
    const total = counts.reduce((sum, [, count]) => sum + count, 0);
    const parts = counts.map(([status, count]) => `${count} ${status}`).join(', ');
    printNote(`${counted(total, 'model')}: ${parts}. ${where}`.trim());
    return counts.every(([status]) => SUCCESSES.has(status)) ? EXIT.ok : EXIT.incomplete;
  }
}

/** Standard output has a line a file and nothing else, so all other messages go to standard error. */
export function printNote(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printLine(status: string, name: string, detail?: string): void {
  const line = [status.padEnd(STATUS_WIDTH), name, ...(detail ? [detail.split('\n', 1)[0]] : [])].join('  ');
  process.stdout.write(`${printable(line)}\n`);
}
