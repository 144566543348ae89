/** The maps that have elementary formulas. */
import { Complex } from '../complex.js';
import { inverted, type Tangent } from './inversion.js';
import { laurentAt, placed, ROUNDING, type ConformalMap, type ExteriorMap } from './map.js';
import { rotation, type Disc, type Ellipse, type HalfDisc } from './region.js';

const { ZERO, ONE, I } = Complex;
const EXACT = { method: 'closed-form', error: ROUNDING } as const;
/** It and its conjugate, both negated, map to the corners of the half disc. */
const SIXTH_ROOT = Complex.polar(1, Math.PI / 3);

/** Joukowski's map. One semi-axis may be 0. */
export function ellipseMap({ center, semiAxes: [a, b] }: Ellipse): ExteriorMap {
  const flatness = (a - b) / (a + b);
  const terms = [ZERO, new Complex(flatness)];
  const focus = new Complex(4 * flatness).sqrt();
  const largerRoot = (z: Complex): Complex => {
    const root = z.sub(focus).sqrt().mul(z.add(focus).sqrt());
    const [first, second] = [z.add(root), z.sub(root)];
    return (first.abs() >= second.abs() ? first : second).scale(0.5);
  };
  const unit: ExteriorMap = {
    ...EXACT,
    scale: 1,
    toDisc: (points) => points.map(largerRoot),
    fromDisc: (points) => points.map((w) => laurentAt({ capacity: 1, terms }, w)),
    laurent: (count) => Array.from({ length: count }, (_, k) => terms.at(k) ?? ZERO),
  };
  return placed(unit, center, (a + b) / 2, ONE);
}

export function segmentMap([from, to]: readonly [Complex, Complex]): ExteriorMap {
  const half = to.sub(from).scale(0.5);
  const unit = ellipseMap({ center: ZERO, semiAxes: [1, 0] });
  return placed(unit, from.add(half), half.abs(), half.div(new Complex(half.abs())));
}

/** The inside of a disc, with `origin` going to 0. */
export function discMap({ center, radius }: Disc, origin: Complex): ConformalMap {
  const a = origin.sub(center).scale(1 / radius);
  const moved = (z: Complex, by: Complex): Complex => z.add(by).div(by.conj().mul(z).shift(1));
  return {
    ...EXACT,
    scale: radius * (1 - a.abs() ** 2),
    error: ROUNDING / (1 - a.abs()),
    toDisc: (points) => points.map((z) => moved(z.sub(center).scale(1 / radius), a.neg())),
    fromDisc: (points) => points.map((w) => moved(w, a).scale(radius).add(center)),
  };
}

/** ψ = i(p + q)/(p − q), where p and q are (1 + exp(±iπ/3)/w)^(3/2). */
function halfDiscAt(w: Complex): Tangent {
  const bases = [SIXTH_ROOT, SIXTH_ROOT.conj()].map((root) => root.div(w).shift(1));
  const roots = bases.map((base) => base.sqrt());
  const [p, q] = bases.map((base, k) => base.mul(roots[k]));
  const below = p.sub(q).mul(w);
  return {
    value: I.mul(p.add(q)).div(p.sub(q)),
    slope: roots[0]
      .mul(roots[1])
      .scale(-3 * Math.sqrt(3))
      .div(below.mul(below)),
  };
}

/** The quotient of the binomial series of p + q and p − q, from the term in w on. */
function halfDiscSeries(count: number): number[] {
  const binomials = [1];
  for (let k = 0; k <= count; k++) binomials.push((binomials[k] * (1.5 - k)) / (k + 1));
  const turns = binomials.map((_, k) => rotation(((k % 6) * Math.PI) / 3));
  const below = binomials.map((binomial, k) => binomial * turns[k].im);
  const quotient: number[] = [];
  for (let k = 0; k <= count; k++) {
    const known = quotient.reduce((sum, term, j) => sum + term * below[k + 1 - j], 0);
    quotient.push((binomials[k] * turns[k].re - known) / below[1]);
  }
  return quotient;
}

export function halfDiscMap({ center, radius, direction }: HalfDisc): ExteriorMap {
  const unit = inverted({
    ...EXACT,
    scale: halfDiscSeries(0)[0],
    laurent: (count) =>
      halfDiscSeries(count)
        .slice(1)
        .map((term) => new Complex(term)),
    near: halfDiscAt,
    corners: [
      { w: SIXTH_ROOT.conj().neg(), z: I },
      { w: SIXTH_ROOT.neg(), z: I.neg() },
    ],
  });
  return placed(unit, center, radius, rotation(direction));
}
