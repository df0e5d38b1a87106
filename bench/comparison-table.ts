/** Prints our time beside the peers' for each model of a set, and then the means of the ratios. */
import type { Member } from './model-sets.js';
import type { PeerResult, Timing } from './peers/peer.js';

/** Ours, and then each peer's. A peer has none for a model that it cannot take. */
export type Timings = readonly [Timing & { readonly note?: string }, ...(Timing | undefined)[]];

/** HiGHS is the oracle. The other peers work to coarser tolerances. */
const TOLERANCE = { highs: 1e-7, others: 1e-6 };

export function agree(own: PeerResult, other: PeerResult, tolerance = TOLERANCE.highs): boolean {
  const [a, b] = [own.objective ?? 0, other.objective ?? 0];
  return (
    own.status !== 'failed' && own.status === other.status && Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a))
  );
}

function geometricMean(ratios: readonly number[]): number {
  return Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
}

function milliseconds({ seconds }: Timing): string {
  return (1000 * seconds).toFixed(seconds < 1e-3 ? 3 : 2);
}

function printLine(first: string, ...cells: string[]): void {
  console.log(first.padEnd(32) + cells.map((cell) => cell.padStart(22)).join(''));
}

/** Returns whether every answer agreed with that of HiGHS. Where a peer's answer differs, its time is left out. */
export async function printComparison<Item extends Member>(
  title: string,
  members: readonly Item[],
  peers: readonly string[],
  time: (member: Item) => Timings | Promise<Timings>,
): Promise<boolean> {
  console.log();
  printLine(title, 'ours, ms', ...peers.map((name) => `${name}, ms (x ours)`));
  const measured = peers.map((): { group: string; ratio: number }[] => []);
  let agreed = true;
  for (const member of members) {
    const [own, ...others] = await time(member);
    const cells = others.map((other, k) => {
      if (!other) return '-';
      const isOracle = peers[k] === 'highs';
      if (!agree(own, other, isOracle ? TOLERANCE.highs : TOLERANCE.others)) {
        if (isOracle) agreed = false;
        return `DIFFERS: ${other.objective?.toPrecision(9) ?? other.status}`;
      }
      const ratio = other.seconds / own.seconds;
      measured[k].push({ group: member.group, ratio });
      return `${milliseconds(other)} (${ratio.toFixed(2)})`;
    });
    printLine(member.name, milliseconds(own), ...cells, ...(own.note ? [`    ${own.note}`] : []));
  }
  for (const group of [...new Set(members.map((member) => member.group)), 'all']) {
    const cells = measured.map((list) => {
      const ratios = list.filter((entry) => group === 'all' || entry.group === group).map(({ ratio }) => ratio);
      if (ratios.length === 0) return '-';
      return `${geometricMean(ratios).toFixed(2)} (${Math.min(...ratios).toFixed(2)}) of ${ratios.length}`;
    });
    printLine(`mean (least), ${group}`, '', ...cells);
  }
  return agreed;
}
