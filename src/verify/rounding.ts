/** The sizes of rounding errors. A sum's magnitude is the sum of its terms' absolute values. */

/** The relative error of one rounding to a double. */
export const UNIT = 2 ** -53;

/**
 * Two ways of computing one figure agree if they differ by no more than this part of its magnitude. No verdict rests on
 * this allowance alone, since a proof can raise the magnitude at will.
 */
export const ROUNDING = 2 ** -45;

/**
 * A bound on the error of a compensated sum, as a part of its magnitude. It is eight roundings, of which the model's
 * decimals, the vector, the products, the total and the limit that it is compared with take one each.
 */
export const SUM_ERROR = 2 ** -50;

/** The part of a line's magnitude by which a true vector misses it, once vector and model are rounded to doubles. */
export const NOISE = 4 * UNIT;

/** The same for a vector of two doubles an entry. */
export const PRECISE_NOISE = 2 ** -98;
