/**
 * Arithmetic modulo a prime p, in doubles. Residues lie between about -p/2 and p/2, and p is small enough that a whole
 * sum of products is exact and needs only one reduction.
 */
export class Modulus {
  readonly prime: number;
  private readonly reciprocal: number;
  /** p^(2^k), filled as needed. */
  private readonly powers: bigint[];

  /** Takes the largest prime below `limit`. */
  constructor(limit: number) {
    let prime = Math.ceil(limit) - 1;
    while (!isPrime(prime)) prime--;
    this.prime = prime;
    this.reciprocal = 1 / prime;
    this.powers = [BigInt(prime)];
  }

  /** A modulus under which a sum of this many products stays below 2^52. */
  static forSumsOf(terms: number): Modulus {
    return new Modulus(Math.min(2 ** 24, Math.sqrt(2 ** 54 / terms)));
  }

  reduce(value: number): number {
    return value - this.prime * Math.floor(value * this.reciprocal + 0.5);
  }

  inverse(value: number): number {
    let [u, v, cofactorU, cofactorV] = [this.prime, (value + this.prime) % this.prime, 0, 1];
    while (v !== 0) {
      const quotient = Math.floor(u / v);
      [u, v, cofactorU, cofactorV] = [v, u - quotient * v, cofactorV, cofactorU - quotient * cofactorV];
    }
    return this.reduce(cofactorU);
  }

  /** The integer's digits in base p, lowest first. They are residues, so they may be negative. */
  digitsOf(integer: bigint): number[] {
    const [prime] = this.powers;
    const digits: number[] = [];
    for (let rest = integer; rest !== 0n; ) {
      const digit = this.reduce(Number(rest % prime));
      digits.push(digit);
      rest = (rest - BigInt(digit)) / prime;
    }
    return digits;
  }

  /** The reverse of `digitsOf`. Joining halves costs far less than taking one digit at a time. */
  integerOf(digits: readonly number[]): bigint {
    const { prime, powers } = this;
    let parts: bigint[] = [];
    for (let t = 0; t < digits.length; t += 2) parts.push(BigInt(digits[t] + prime * (digits[t + 1] ?? 0)));
    for (let level = 1; parts.length > 1; level++) {
      powers[level] ??= powers[level - 1] ** 2n;
      const joined: bigint[] = [];
      for (let t = 0; t < parts.length; t += 2) joined.push(parts[t] + powers[level] * (parts[t + 1] ?? 0n));
      parts = joined;
    }
    return parts[0] ?? 0n;
  }
}

function isPrime(candidate: number): boolean {
  for (let divisor = 2; divisor * divisor <= candidate; divisor++) if (candidate % divisor === 0) return false;
  return true;
}

/** A whole number from 1 to 2^16 that looks random but depends only on the index, so that solves can be repeated. */
export function scatter(index: number): number {
  const mixed = Math.imul(index + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 16) + 1;
}
