/** Jacobi's elliptic functions, to full relative accuracy even where the modulus is nearly 1. */

/** At a smaller modulus the functions are circular to working precision. */
const CIRCULAR = 1e-9;

export interface Jacobi {
  readonly sn: number;
  readonly cn: number;
  readonly dn: number;
}

/**
 * The functions at `share`·K, for the complementary modulus 0 < `complement` ≤ 1, by descending
 * Landen transformations. The parameter 1 − complement² is never formed: it would round to 1.
 */
export function jacobi(share: number, complement: number): Jacobi {
  const modulus = (1 - complement) / (1 + complement);
  const inner =
    modulus < CIRCULAR
      ? {
          sn: Math.sin((share * Math.PI) / 2),
          cn: Math.sin(((1 - share) * Math.PI) / 2),
          dn: 1,
        }
      : jacobi(share, (2 * Math.sqrt(complement)) / (1 + complement));
  const denominator = 1 + modulus * inner.sn ** 2;
  return {
    sn: ((1 + modulus) * inner.sn) / denominator,
    cn: (inner.cn * inner.dn) / denominator,
    dn: ((2 * complement) / (1 + complement) + modulus * inner.cn ** 2) / denominator,
  };
}

/** The quarter period K, by the arithmetic-geometric mean, for the same complementary modulus. */
export function quarterPeriod(complement: number): number {
  let [upper, lower] = [1, complement];
  while (upper - lower > CIRCULAR * upper)
    [upper, lower] = [(upper + lower) / 2, Math.sqrt(upper * lower)];
  return Math.PI / (upper + lower);
}
