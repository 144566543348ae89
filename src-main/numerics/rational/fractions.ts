import { Complex } from '../complex.js';
import { evaluatePolynomial, type Polynomial } from '../polynomial/monomial.js';

export interface Term {
  readonly pole: Complex;
  readonly residue: Complex;
}

/** polynomial(z) + Σ residue/(z − pole). The polynomial is at most linear. */
export interface Fractions {
  readonly polynomial: Polynomial;
  readonly terms: readonly Term[];
  /** For real z only: the function is the real part of the sum, so one pole serves for a pair. */
  readonly isRealPart: boolean;
}

export function evaluateFractions(
  { polynomial, terms, isRealPart }: Fractions,
  z: Complex,
): Complex {
  let sum = evaluatePolynomial(polynomial, z);
  for (const { pole, residue } of terms) sum = sum.add(residue.div(z.sub(pole)));
  return isRealPart ? new Complex(sum.re) : sum;
}
