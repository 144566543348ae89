/** What to make of computed eigenvalues that lie on, or within rounding of, a singularity. */
import type { Complex } from '../complex.js';
import { formatComplex, formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';

/** The singular point of f that an eigenvalue cannot be told from, if there is one. */
export function coincidingSingularity(
  f: ScalarFunction,
  eigenvalue: Complex,
  uncertainty: number,
): Complex | undefined {
  return f.singularities.find(({ at }) => at.distance(eigenvalue) <= uncertainty)?.at;
}

export function coincidenceWarning(f: ScalarFunction, point: Complex): string {
  const at = formatComplex(point);
  return `An eigenvalue equals ${at} to within rounding, and ${f.label} is not smooth there. It was taken to be exactly ${at}, and the error figure assumes so.`;
}

export function cutWarning(f: ScalarFunction, eigenvalue: number): string {
  return `The spectrum reaches the branch cut of ${f.label}, near z = ${formatNumber(eigenvalue)}. The principal value was used, so the result is complex.`;
}
