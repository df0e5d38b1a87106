/** Numbers that differ by less than this, relative to their size or to 1, differ by rounding error alone. */
const ROUNDING = 1e-9;

export function differ(least: number, greatest: number): boolean {
  return greatest - least > ROUNDING * Math.max(1, Math.abs(least), Math.abs(greatest));
}

/**
 * The spread of a number and of the objective over some scenarios. The updates are Welford's, and Chan's for whole
 * groups, which lose no digits to cancellation. Squares and products are those of the distances from the means.
 */
export class Moments {
  count = 0;
  zeros = 0;
  mean = 0;
  least = Infinity;
  greatest = -Infinity;
  squares = 0;
  meanObjective = 0;
  objectiveSquares = 0;
  products = 0;

  add(number: number, objective: number): void {
    this.count++;
    if (Math.abs(number) < ROUNDING) this.zeros++;
    this.least = Math.min(this.least, number);
    this.greatest = Math.max(this.greatest, number);
    const step = number - this.mean;
    const objectiveStep = objective - this.meanObjective;
    this.mean += step / this.count;
    this.meanObjective += objectiveStep / this.count;
    this.squares += step * (number - this.mean);
    this.objectiveSquares += objectiveStep * (objective - this.meanObjective);
    this.products += step * (objective - this.meanObjective);
  }

  /** Of both groups together. */
  with(other: Moments): Moments {
    if (this.count === 0 || other.count === 0) return this.count === 0 ? other : this;
    const count = this.count + other.count;
    const [step, objectiveStep] = [other.mean - this.mean, other.meanObjective - this.meanObjective];
    const weight = (this.count * other.count) / count;
    return Object.assign(new Moments(), {
      count,
      zeros: this.zeros + other.zeros,
      mean: this.mean + (step * other.count) / count,
      least: Math.min(this.least, other.least),
      greatest: Math.max(this.greatest, other.greatest),
      squares: this.squares + other.squares + weight * step ** 2,
      meanObjective: this.meanObjective + (objectiveStep * other.count) / count,
      objectiveSquares: this.objectiveSquares + other.objectiveSquares + weight * objectiveStep ** 2,
      products: this.products + other.products + weight * step * objectiveStep,
    });
  }

  /** Of the scenarios that are not in `part`, given that they all have this number. */
  rest(part: Moments, number: number): Moments {
    const count = this.count - part.count;
    if (count === 0) return new Moments();
    const objectiveStep = this.meanObjective - part.meanObjective;
    const between = ((part.count * this.count) / count) * objectiveStep ** 2;
    return Object.assign(new Moments(), {
      count,
      mean: number,
      least: number,
      greatest: number,
      meanObjective: this.meanObjective + (objectiveStep * part.count) / count,
      objectiveSquares: Math.max(0, this.objectiveSquares - part.objectiveSquares - between),
    });
  }

  get varies(): boolean {
    return differ(this.least, this.greatest);
  }

  get deviation(): number {
    return Math.sqrt(this.squares / this.count);
  }

  /** Of the least-squares line of the objective against the number. */
  get slope(): number {
    return this.products / this.squares;
  }

  get correlation(): number {
    return this.products / Math.sqrt(this.squares) / Math.sqrt(this.objectiveSquares) || 0;
  }
}
