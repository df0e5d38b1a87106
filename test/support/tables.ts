import { readFileSync } from 'node:fs';
import { SMALL_JOB_BYTES } from '../../src/contract/settings.js';

export const WORKSHOP = readFileSync('samples/workshop.lp', 'utf8');

/** A table over the workshop. The optimum rises with the price of chairs, and the last tenth of the orders is infeasible. */
export function workshopTable(count: number): string {
  const row = (k: number) => `s${k},${40 + ((k * 7) % 23)},${650 + ((k * 37) % 101)},${k % 10 === 9 ? 30 : k % 10}\n`;
  return `scenario,cost:chairs,rhs:timber,lower:tables\n${Array.from({ length: count }, (_, k) => row(k)).join('')}`;
}

/** Minimise `price` times x with x at least `need`, which is 1. A scenario's optimum is the price times its need. */
export const pricedModel = (price) => `Minimize\n cost: ${price} x + 1000000 y\nSubject To\n need: x + y >= 1\nEnd\n`;

/** The same, but too large for the solver function. */
export const largeModel = (price) => `\\ ${'-'.repeat(SMALL_JOB_BYTES)}\n${pricedModel(price)}`;

/** Scenarios named `s1` and so on, whose need is their number plus `offset`. */
export const needsTable = (count, offset = 0) =>
  `scenario,rhs:need\n${Array.from({ length: count }, (_, at) => `s${at + 1},${at + 1 + offset}\n`).join('')}`;
