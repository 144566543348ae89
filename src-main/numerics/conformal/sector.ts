/**
 * The map onto the outside of an annular sector (Myers, "The Faber polynomials for annular sectors
 * and an application to the iterative solution of linear systems of equations", 1994).
 *
 * The thesis's sector has the radii R and 1 and the half angle μ about the negative axis. Its
 * parameters a = exp(−α/2) and b = exp(−β/2) can underflow, so β and δ = α − β stand for them.
 */
import { Complex } from '../complex.js';
import { tanhSinh } from '../quadrature.js';
import { EPSILON } from '../rounding.js';
import { segmentMap } from './closed-forms.js';
import { CornerRule } from './corner-rule.js';
import { inverted, type Tangent } from './inversion.js';
import { placed, ROUNDING, type ExteriorMap } from './map.js';
import { rotation, type Sector } from './region.js';

const RULE = tanhSinh(1 / 32, 4);
const PATH_RULE = new CornerRule(0);
const [MAX_STEPS, DIFFERENCE, SOLVED] = [40, 1e-5, 8 * EPSILON];
/** A sector that is thinner than this is its limit, to working precision. */
const THIN = 1e-14;
const DEFECT_MARGIN = 8;

interface Parameters {
  readonly beta: number;
  readonly delta: number;
  readonly defect: number;
}

/** 1 − exp(−x). */
function rise(x: number): number {
  return -Math.expm1(-x);
}

/** The integrand is given the distances to both ends. */
function integral(length: number, f: (done: number, rest: number) => number): number {
  const { nodes, rests, weights } = RULE;
  return (
    length * nodes.reduce((sum, x, k) => sum + weights[k] * f(length * x, length * rests[k]), 0)
  );
}

/** The logarithms of μ and of −ln R. */
function shapeOf(logBeta: number, logDelta: number): number[] {
  const [beta, delta] = [Math.exp(logBeta), Math.exp(logDelta)];
  const ratio = (x: number, gap: number): number => rise(x) / rise(x + gap);
  const angle = integral(delta, (done, rest) =>
    Math.sqrt((Math.exp(-rest) * ratio(2 * beta + done, delta) * rise(done)) / rise(rest)),
  );
  const depth = integral(beta, (done, rest) =>
    Math.sqrt(ratio(beta + done, delta) * ratio(rest, delta)),
  );
  return [Math.log(angle), Math.log(2 * depth) - delta / 2];
}

function parametersOf(ratio: number, halfAngle: number): Parameters {
  const logOpening = Math.log1p(-halfAngle / Math.PI);
  if (ratio === 0) return { beta: Infinity, delta: -2 * logOpening, defect: 0 };
  if (ratio > 1 - THIN)
    return { beta: 0, delta: 4 * Math.atanh(Math.tan(halfAngle / 4)), defect: 1 - ratio };
  const goal = [Math.log(halfAngle), Math.log(-Math.log(ratio))];
  let [x, y] = [goal[1] - Math.LN2 - logOpening, Math.log(-2 * logOpening)];
  for (let step = 0; ; step++) {
    const [f, g] = shapeOf(x, y).map((value, k) => value - goal[k]);
    const defect = Math.max(Math.abs(f), Math.abs(g));
    if (defect <= SOLVED || step === MAX_STEPS)
      return { beta: Math.exp(x), delta: Math.exp(y), defect };
    const [[fx, gx], [fy, gy]] = [
      [DIFFERENCE, 0],
      [0, DIFFERENCE],
    ].map(([dx, dy]) => {
      const behind = shapeOf(x - dx, y - dy);
      return shapeOf(x + dx, y + dy).map((ahead, k) => (ahead - behind[k]) / (2 * DIFFERENCE));
    });
    const [dx, dy] = [f * gy - g * fy, g * fx - f * gx].map((minor) => minor / (fx * gy - fy * gx));
    const excess = Math.max(1, Math.abs(dx), Math.abs(dy));
    [x, y] = [x - dx / excess, y - dy / excess];
  }
}

/** ψ(w) = ρ(w − s + 1/w)·exp(2(s − u)∫dξ/(1 − ξ² + M(ξ))), from 0 to 1/w. */
class Reference {
  readonly capacity: number;
  /** Those of the inner corners, then those of the outer ones. M² vanishes at them. */
  readonly prevertices: Complex[];
  private readonly s: number;
  private readonly u: number;
  /** s − 2. */
  private readonly excess: number;

  constructor({ beta, delta }: Parameters) {
    const alpha = beta + delta;
    const whole = rise(2 * alpha);
    this.excess = (4 * Math.exp(-2 * alpha)) / whole;
    this.s = 2 + this.excess;
    this.u = (2 * Math.exp(-delta) * (1 + Math.exp(-2 * beta))) / whole;
    const logarithm = integral(1, (x, rest) => {
      const q = x < 0.5 ? -Math.log(x) : -Math.log1p(-rest);
      // The square of the thesis's G, less 1, without cancellation.
      const over = (x * rise(delta) * rise(alpha + beta)) / (rise(2 * alpha + q) * rest);
      return over / (x * (1 + Math.sqrt(1 + over)));
    });
    this.capacity = (whole / 4) * Math.exp(logarithm);
    const sines = [Math.exp(-alpha - beta) * rise(delta), Math.exp(-delta) * rise(alpha + beta)];
    const cosines = [rise(alpha + beta), rise(delta)];
    this.prevertices = sines.flatMap((sine, k) => {
      const w = Complex.polar(1, 2 * Math.atan2(Math.sqrt(sine), Math.sqrt(cosines[k])));
      return [w, w.conj()];
    });
  }

  at(w: Complex): Tangent {
    const xi = w.inverse();
    const factors = [...this.prevertices, Complex.ONE, new Complex(-1)].map((root) => ({
      end: w.sub(root).mul(xi),
      rate: root.mul(xi),
    }));
    const integrand = (rest: number): Complex => {
      const [a, b, c, d, e, f] = factors.map(({ end, rate }) => end.add(rate.scale(rest)));
      return e.mul(f).add(a.sqrt().mul(b.sqrt()).mul(c.sqrt()).mul(d.sqrt())).inverse();
    };
    const { nodes, weights } = PATH_RULE.graded(Math.min(...factors.map(({ end }) => end.abs())));
    const mean = nodes.reduce(
      (sum, rest, k) => sum.add(integrand(rest).scale(weights[k])),
      Complex.ZERO,
    );
    const rate = xi.scale(2 * (this.s - this.u));
    const growth = mean.mul(rate).exp().scale(this.capacity);
    const front = w.shift(-1).mul(factors[4].end).shift(-this.excess);
    const slope = factors[4].end.mul(factors[5].end).sub(front.mul(rate).mul(xi).mul(integrand(0)));
    return { value: front.mul(growth), slope: slope.mul(growth) };
  }

  /** By expanding the formula above. The thesis's own recurrence amplifies rounding errors. */
  laurent(count: number): Complex[] {
    const { s, u } = this;
    const square = [1, 2 * (u - s), 2 * (s * s - s * u - 1), 2 * (u - s), 1];
    const [root, reciprocal, growth] = [[1], [0.5], [1]];
    const folded = (first: number[], second: number[], total: number, from: number): number => {
      let sum = 0;
      for (let j = from; j < first.length; j++) sum += first[j] * second[total - j];
      return sum;
    };
    for (let k = 1; k <= count; k++) {
      root.push(((square.at(k) ?? 0) - folded(root, root, k, 1)) / 2);
      growth.push((2 * (s - u) * folded(reciprocal, growth, k - 1, 0)) / k);
      reciprocal.push(((k < 2 ? 0 : reciprocal[k - 2]) - folded(root, reciprocal, k, 1)) / 2);
    }
    return Array.from(
      { length: count },
      (_, k) =>
        new Complex(
          this.capacity * (growth[k + 1] - s * growth[k] + (k === 0 ? 0 : growth[k - 1])),
        ),
    );
  }
}

export function sectorMap({ radii: [inner, outer], halfAngle, direction }: Sector): ExteriorMap {
  const [ratio, axis] = [inner / outer, rotation(direction)];
  if (halfAngle < THIN)
    return {
      ...segmentMap([axis.scale(inner), axis.scale(outer)]),
      numbers: { a: ratio ** 0.25, b: ratio ** 0.25 },
    };
  const parameters = parametersOf(ratio, halfAngle);
  const reference = new Reference(parameters);
  const corner = rotation(Math.PI - halfAngle);
  const unit = inverted({
    method: 'annular-sector',
    scale: reference.capacity,
    // The formula cancels in proportion as the sector is small beside its distance from 0.
    error: ROUNDING / reference.capacity + DEFECT_MARGIN * parameters.defect,
    numbers: {
      a: Math.exp(-(parameters.beta + parameters.delta) / 2),
      b: Math.exp(-parameters.beta / 2),
    },
    laurent: (count) => reference.laurent(count),
    near: (w) => reference.at(w),
    corners: reference.prevertices.map((w, k) => ({
      w,
      z: (k % 2 === 0 ? corner : corner.conj()).scale(k < 2 ? ratio : 1),
    })),
  });
  return placed(unit, Complex.ZERO, outer, axis.neg());
}

/** The sector about 0 with the least radii and angle that holds these points. */
export function enclosingSector(points: readonly Complex[]): Sector {
  const moduli = points.map((z) => z.abs());
  const angles = points.map((z) => z.arg()).sort((a, b) => a - b);
  const gaps = angles.map(
    (angle, k) => angle - (k === 0 ? angles[angles.length - 1] - 2 * Math.PI : angles[k - 1]),
  );
  const widest = gaps.indexOf(Math.max(...gaps));
  const halfAngle = Math.max(0, Math.PI - gaps[widest] / 2);
  return {
    radii: [Math.min(...moduli), Math.max(...moduli)],
    halfAngle,
    direction: angles[widest] + halfAngle,
  };
}
