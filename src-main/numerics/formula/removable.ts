/** Replaces a formula by its Taylor polynomial near a singularity that cancels, as in sin(z)/z. */
import { Complex } from '../complex.js';
import { evaluatePolynomial } from '../polynomial/monomial.js';
import { largest } from '../rounding.js';
import type { Expression } from './expression.js';
import { coefficient, expand } from './series.js';

const TERMS = 32;
const TRIAL_TERMS = 10;
/** Within the radius each term is this much smaller than the one before. */
const TERM_RATIO = 1 / 4;
/** On the rim the formula as typed may itself have lost digits to cancellation. */
const AGREEMENT = 1e-9;
const RIM_POINTS = 7;

/** f(z) = Σ terms[k]·((z − center)/radius)^k for |z − center| ≤ radius. */
export interface Patch {
  readonly center: Complex;
  readonly radius: number;
  readonly terms: readonly Complex[];
}

/** Expanding in w, with z = center + scale·w², lets square roots appear and cancel. */
function evenTerms(
  expression: Expression,
  center: Complex,
  scale: number,
  count: number,
): Complex[] | undefined {
  const series = expand(expression, center, scale, 2, 2 * count);
  if (!series || series.low < 0) return undefined;
  const known = Math.min(count, Math.floor((series.low + series.terms.length) / 2));
  return Array.from({ length: known }, (_, k) => coefficient(series, 2 * k));
}

function decayRadius(terms: readonly Complex[]): number {
  const lead = terms.findIndex((term) => !term.isZero);
  if (lead < 0) return 1;
  const rates = terms
    .slice(lead + 1)
    .map((term, k) => (term.abs() / terms[lead].abs()) ** (1 / (k + 1)));
  const rate = largest([0, ...rates.filter(Number.isFinite)]);
  return rate === 0 ? 1 : TERM_RATIO / rate;
}

export function findPatch(
  expression: Expression,
  center: Complex,
  direct: (z: Complex) => Complex,
): Patch | undefined {
  const trial = evenTerms(expression, center, 1, TRIAL_TERMS);
  if (!trial) return undefined;
  const scale = decayRadius(trial);
  const scaled = evenTerms(expression, center, scale, TERMS);
  if (!scaled?.every((term) => term.isFinite)) return undefined;
  const shrink = Math.min(1, decayRadius(scaled));
  const terms = scaled.map((term, k) => term.scale(shrink ** k));
  const radius = scale * shrink;

  // An odd power of w, or a cut through the disc, shows as a mismatch on the rim.
  for (let j = 0; j < RIM_POINTS; j++) {
    const w = Complex.polar(1, (2 * Math.PI * j) / RIM_POINTS);
    const value = direct(center.add(w.scale(radius)));
    if (!(value.distance(evaluatePolynomial(terms, w)) <= AGREEMENT * value.abs()))
      return undefined;
  }
  return { center, radius, terms };
}

/** The first `count` coefficients in w of the patch at z + scale·w. */
export function patchTaylor(patch: Patch, z: Complex, scale: number, count: number): Complex[] {
  const point = z.sub(patch.center).scale(1 / patch.radius);
  const terms = [...patch.terms];
  const needed = Math.min(count, terms.length);
  for (let done = 0; done < needed; done++) {
    for (let k = terms.length - 2; k >= done; k--) terms[k] = terms[k].add(terms[k + 1].mul(point));
  }
  return Array.from({ length: count }, (_, k) =>
    k < needed ? terms[k].scale((scale / patch.radius) ** k) : Complex.ZERO,
  );
}
