/** The Schwarz-Christoffel map onto the outside of a polygon. */
import { Complex } from '../complex.js';
import { largest, smallest } from '../rounding.js';
import type { Task } from '../task.js';
import { CornerRule } from './corner-rule.js';
import { inverted, type Pair, type Tangent } from './inversion.js';
import { laurentAt, placed, ROUNDING, type ExteriorMap } from './map.js';
import { diameterOf, following, preceding, turnsOf } from './outline.js';
import { findPrevertices } from './prevertices.js';

export const MAX_POLYGON_CORNERS = 500;
/** At this radius so many terms of the Laurent series give all digits. */
const [MATCHING_RADIUS, MATCHING_TERMS] = [2, 56];
/** So many corners, spread round the polygon, are held against the series. */
const MATCHED_CORNERS = 12;
/** The error of a point, as a multiple of the largest in the sides. */
const DEFECT_MARGIN = 4;

class Integral {
  constructor(
    readonly corners: readonly Pair[],
    private readonly rules: readonly CornerRule[],
    readonly capacity: number,
  ) {}

  /** ψ′ at base + offset. The offset keeps its digits where the base is a prevertex. */
  slope(base: Complex, offset = Complex.ZERO): Complex {
    const inverse = base.add(offset).inverse();
    let [logarithm, angle] = [0, 0];
    this.corners.forEach(({ w }, j) => {
      const factor = base.sub(w).add(offset).mul(inverse);
      logarithm += (this.rules[j].exponent * Math.log(factor.re ** 2 + factor.im ** 2)) / 2;
      angle += this.rules[j].exponent * factor.arg();
    });
    return Complex.polar(this.capacity * Math.exp(logarithm), angle);
  }

  /** Integrates from the nearest prevertex, so that the path stays clear of all others. */
  at(w: Complex): Tangent {
    const { corners } = this;
    const distances = corners.map((corner) => corner.w.distance(w));
    const k = distances.indexOf(smallest(distances));
    if (k < 0 || distances[k] === 0) return { value: k < 0 ? w : corners[k].z, slope: Complex.NAN };
    const [start, path] = [corners[k].w, w.sub(corners[k].w)];
    const others = [Complex.ZERO, preceding(corners, k).w, following(corners, k).w];
    const clearance = smallest(others.map((other) => other.distance(start)));
    const { nodes, weights } = this.rules[k].graded(clearance / distances[k]);
    const mean = nodes.reduce(
      (sum, x, node) => sum.add(this.slope(start, path.scale(x)).scale(weights[node])),
      Complex.ZERO,
    );
    return { value: corners[k].z.add(mean.mul(path)), slope: this.slope(w) };
  }

  /** c_1, c_2, …, from the power sums of the prevertices. */
  tail(count: number): Complex[] {
    const angles = this.corners.map(({ w }) => w.arg());
    const [sums, series] = [[Complex.ZERO], [Complex.ONE]];
    for (let k = 1; k <= count + 1; k++) {
      const powers = angles.map((angle, j) => Complex.polar(this.rules[j].exponent, k * angle));
      sums.push(powers.reduce((sum, power) => sum.add(power)));
      const folded = series.reduce((sum, term, j) => sum.add(term.mul(sums[k - j])), Complex.ZERO);
      series.push(folded.scale(-1 / k));
    }
    return series.slice(2).map((term, k) => term.scale(-this.capacity / (k + 1)));
  }

  /** c_0 as several corners give it. They agree as far as the map is right. */
  constants(): Complex[] {
    const series = { capacity: this.capacity, terms: [Complex.ZERO, ...this.tail(MATCHING_TERMS)] };
    const stride = Math.ceil(this.corners.length / MATCHED_CORNERS);
    return this.corners
      .filter((_, k) => k % stride === 0)
      .map(({ w }) => w.scale(MATCHING_RADIUS))
      .map((w) => this.at(w).value.sub(laurentAt(series, w)));
  }
}

/** The corners go anticlockwise. */
export function* polygonMap(given: readonly Complex[]): Task<ExteriorMap> {
  const [origin, size] = [given[0], diameterOf(given)];
  const points = given.map((z) => z.sub(origin).div(new Complex(size)));
  const rules = turnsOf(given).map((turn) => new CornerRule(turn / Math.PI));
  const sides = given.map((z, k) => following(given, k).distance(z) / size);
  const { angles, gaps, capacity, defect } = yield* findPrevertices(rules, sides);
  const turnedBy = (turn: number): Integral => {
    const corners = points.map((z, k) => ({ z, w: Complex.polar(1, angles[k] + turn) }));
    return new Integral(corners, rules, capacity);
  };
  // The widest gap shows best which way its side points.
  const k = gaps.indexOf(largest(gaps));
  const middle = Complex.polar(1, angles[k] + gaps[k] / 2);
  const heading = turnedBy(0).slope(middle).mul(middle).mul(Complex.I);
  const integral = turnedBy(following(given, k).sub(given[k]).div(heading).arg());
  const constants = integral.constants();
  const constant = constants.reduce((sum, z) => sum.add(z)).scale(1 / constants.length);
  const unit = inverted({
    method: 'schwarz-christoffel',
    scale: capacity,
    error: ROUNDING + DEFECT_MARGIN * Math.max(defect, diameterOf(constants)),
    laurent: (count) => [constant, ...integral.tail(count - 1)],
    near: (w) => integral.at(w),
    corners: integral.corners,
  });
  return placed(unit, origin, size, Complex.ONE);
}
