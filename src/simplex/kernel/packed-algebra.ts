/**
 * The kernel's half of `FactoredBasis`, whose methods these are. A vector comes and goes in `packed`, numbered by rows,
 * positions or variables as the rest of the core has them, and each method returns the count of its result.
 */
import { BASIC } from '../../model/result.js';
import { bit, type Ints, type int } from '../../runtime/kernel-language.js';
import { ON_REQUEST } from '../lp/counters.js';
import { KEEP_ALL } from '../lp/tolerances.js';
import { PackedVector } from './linalg/indexed-vector.js';
import type { SparseBasis } from './linalg/sparse-basis.js';

export class PackedAlgebra {
  readonly basis: SparseBasis;
  readonly packed: PackedVector;

  constructor(basis: SparseBasis) {
    this.basis = basis;
    this.packed = new PackedVector(basis.matrix.n + basis.matrix.m + 1);
  }

  /** Returns whether columns had to leave the basis. */
  refactor(negligibleEntry: number): boolean {
    const basis = this.basis;
    basis.smallestPivot = negligibleEntry;
    basis.dropTolerance = negligibleEntry / 100;
    basis.pricesNonbasics = false;
    return basis.refactor(ON_REQUEST);
  }

  ftran(count: int): int {
    const basis = this.basis;
    this.unpack(count, basis.lu.slotOfRow);
    basis.lu.ftran(basis.work, KEEP_ALL);
    return this.pack(basis.positionOfSlot);
  }

  btran(count: int): int {
    const basis = this.basis;
    this.unpack(count, basis.slotOfPosition);
    basis.lu.btran(basis.work, KEEP_ALL);
    return this.pack(basis.lu.rowOfSlot);
  }

  column(q: int): int {
    this.basis.ftranColumn(q, this.basis.work);
    return this.pack(this.basis.positionOfSlot);
  }

  row(position: int): int {
    const basis = this.basis;
    basis.lu.btranLeaving(basis.slotOfPosition[position], basis.work, basis.dropTolerance);
    return this.price();
  }

  combineRows(count: int): int {
    const basis = this.basis;
    this.unpack(count, basis.slotOfPosition);
    basis.lu.btran(basis.work, basis.dropTolerance);
    return this.price();
  }

  /** Returns false when it is time to refactor. */
  pivot(position: int, q: int, alpha: number): boolean {
    const basis = this.basis;
    basis.row.setWanted(q, false);
    basis.row.setWanted(basis.head[position], true);
    basis.exchange(basis.slotOfPosition[position], q, alpha);
    return !basis.isFull() && !basis.updatesAreTooCostly();
  }

  private unpack(count: int, slotOf: Ints): void {
    const work = this.basis.work;
    work.clear();
    for (let t = 0; t < count; t++) work.push(slotOf[this.packed.index[t]], this.packed.value[t]);
  }

  private pack(placeOfSlot: Ints): int {
    const packed = this.packed;
    packed.take(this.basis.work, 1);
    for (let t = 0; t < packed.count; t++) packed.index[t] = placeOfSlot[packed.index[t]];
    return packed.count;
  }

  private price(): int {
    const basis = this.basis;
    const row = basis.row;
    const status = basis.status;
    if (!basis.pricesNonbasics) {
      for (let j = 0; j < basis.matrix.n; j++) row.wanted[j] = bit(status[j] !== BASIC);
      row.partition();
      basis.pricesNonbasics = true;
    }
    row.price(basis.work, basis.lu.rowOfSlot);
    const alpha = row.alpha.value;
    const index = this.packed.index;
    const value = this.packed.value;
    let count = 0;
    for (let t = 0, listed = row.isDense ? row.alpha.size : row.alpha.count; t < listed; t++) {
      const k = row.isDense ? t : row.alpha.index[t];
      index[count] = k;
      value[count] = alpha[k];
      count += bit(Math.abs(alpha[k]) > KEEP_ALL) & bit(status[k] !== BASIC);
    }
    return count;
  }
}
