/**
 * Finds the largest of many scores, of which few change at a time. It keeps the largest of each block of 16 and of each
 * group of 32 blocks, and looks again only at the blocks that are marked as changed.
 */
import {
  type Floats,
  fillInts,
  firstOf,
  type Ints,
  type int,
  loadPair,
  lowestBit,
  maxPairs,
  newFloats,
  newInts,
  type Pair,
  secondOf,
  splat,
} from '../../../runtime/kernel-language.js';

export class Tournament {
  /** Never negative. Whoever writes score[i] must set the bit i >> 4 in changed[i >> 9]. */
  readonly score: Floats;
  readonly changed: Ints;
  private readonly groups: int;
  private readonly blockBest: Floats;
  private readonly groupBest: Floats;

  constructor(size: int) {
    const groups = (size >> 9) + 1;
    this.groups = groups;
    this.score = newFloats(groups << 9);
    this.changed = newInts(groups);
    this.blockBest = newFloats(groups << 5);
    this.groupBest = newFloats(groups);
  }

  set(i: int, score: number): void {
    this.score[i] = score;
    this.changed[i >> 9] |= 1 << (i >> 4);
  }

  /** Marks the first `count` scores as changed. */
  markFirst(count: int): void {
    fillInts(this.changed, count >> 9, -1);
    this.changed[count >> 9] |= -1 >>> (31 - ((count >> 4) & 31));
  }

  /** The first place with the largest score, or -1 if all are zero. */
  winner(): int {
    const changed = this.changed;
    const groupBest = this.groupBest;
    let best: number = 0;
    let bestGroup = -1;
    for (let group = 0, groups = this.groups; group < groups; group++) {
      if (changed[group] !== 0) this.replay(group);
      if (groupBest[group] > best) {
        best = groupBest[group];
        bestGroup = group;
      }
    }
    if (bestGroup < 0) return -1;
    let block = bestGroup << 5;
    while (this.blockBest[block] !== best) block++;
    let place = block << 4;
    while (this.score[place] !== best) place++;
    return place;
  }

  private replay(group: int): void {
    const blockBest = this.blockBest;
    for (let bits = this.changed[group]; bits !== 0; bits &= bits - 1) {
      const block = (group << 5) | lowestBit(bits);
      blockBest[block] = largerOf(largestOfSixteen(this.score, block << 4));
    }
    this.changed[group] = 0;
    const first = group << 5;
    this.groupBest[group] = largerOf(
      maxPairs(largestOfSixteen(blockBest, first), largestOfSixteen(blockBest, first + 16)),
    );
  }
}

/** Of the even and of the odd places. A NaN is passed over. */
function largestOfSixteen(array: Floats, from: int): Pair {
  let front = splat(0);
  let back = front;
  for (let at = from; at < from + 16; at += 4) {
    front = maxPairs(front, loadPair(array, at));
    back = maxPairs(back, loadPair(array, at + 2));
  }
  return maxPairs(front, back);
}

function largerOf(pair: Pair): number {
  return firstOf(maxPairs(pair, splat(secondOf(pair))));
}
