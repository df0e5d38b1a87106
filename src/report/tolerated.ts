/** Puts into words the violations that a verdict rests on. */
import type { Tolerated } from '../model/result.js';

/** A warning names this many violations, and leaves the others to the JSON report. */
const MOST_NAMED = 10;

export function toleratedText({ kind, name, amount }: Tolerated): string {
  const size = Number(amount.toPrecision(3)).toExponential();
  switch (kind) {
    case 'row':
      return `row ${name} is off by ${size}`;
    case 'bound':
      return `variable ${name} is outside its bounds by ${size}`;
    case 'reduced-cost':
      return `the reduced cost of ${name} is off by ${size}`;
  }
}

export function toleratedWarnings(tolerated: readonly Tolerated[]): string[] {
  if (tolerated.length === 0) return [];
  const named = tolerated.slice(0, MOST_NAMED).map(toleratedText);
  if (tolerated.length > MOST_NAMED) named.push(`and ${tolerated.length - MOST_NAMED} more`);
  return [
    `The verdict rests on counting a small violation as zero: ${named.join('; ')}. Taken exactly as written, the ` +
      'model may have another status or optimum. Use --exact to find out, unless it has integer variables.',
  ];
}
