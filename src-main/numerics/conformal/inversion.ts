/** Completes an exterior map of which only ψ has a formula: Φ comes from Newton's method. */
import { Complex } from '../complex.js';
import { EPSILON } from '../rounding.js';
import { laurentAt, type ExteriorMap } from './map.js';
import { circlePoints } from './periodic.js';

export interface Tangent {
  readonly value: Complex;
  readonly slope: Complex;
}

export interface Pair {
  readonly w: Complex;
  readonly z: Complex;
}

/** Of a region that has about the size 1, and lies near 0. */
export interface Formula extends Omit<ExteriorMap, 'toDisc' | 'fromDisc'> {
  /** ψ and ψ′ near the unit circle. */
  readonly near: (w: Complex) => Tangent;
  readonly corners: readonly Pair[];
}

/** Beyond this radius, so many terms of the Laurent series give all digits. */
const [FAR, FAR_TERMS] = [1.5, 90];
const SEED_RADII = [1.001, 1.03, 1.2, 1.7, 3];
const SEED_ANGLES = 48;
/** Seeds lie so far outside each corner, for the points that crowd there. */
const CORNER_LIFTS = [1e-7, 1e-4, 1e-2];
/** The nearest seed may lie across a thin part of the region, so several are tried. */
const MAX_SEEDS = 24;
const [MAX_STEPS, MAX_HALVINGS] = [80, 12];
const SOLVED = 64 * EPSILON;

class Inversion {
  private readonly series: Complex[];
  private readonly slopes: Complex[];
  private table: Pair[] | undefined;

  constructor(private readonly formula: Formula) {
    this.series = formula.laurent(FAR_TERMS);
    this.slopes = this.series.map((term, k) => term.scale(-k));
  }

  at(w: Complex): Tangent {
    const { near, scale: capacity } = this.formula;
    if (w.abs() < FAR) return near(w);
    return {
      value: laurentAt({ capacity, terms: this.series }, w),
      slope: laurentAt({ capacity, terms: this.slopes }, w).div(w),
    };
  }

  /** Not finite for a point inside the region. */
  solve(z: Complex): Complex {
    const { corners, scale, error } = this.formula;
    const corner = corners.find((pair) => pair.z.distance(z) <= 4 * EPSILON);
    if (corner) return corner.w;
    const distant = z.sub(this.series[0]).scale(1 / scale);
    if (distant.abs() > 2 * FAR + 2) return this.newton(z, distant).w;
    const seeds = this.seeds().map((pair) => ({ ...pair, gap: pair.z.distance(z) }));
    seeds.sort((a, b) => a.gap - b.gap);
    for (const seed of seeds.slice(0, MAX_SEEDS)) {
      const { w, miss, slope } = this.newton(z, seed.w);
      if (miss <= Math.max(SOLVED, error) * (1 + z.abs()) + SOLVED * slope) return w;
    }
    return Complex.NAN;
  }

  private seeds(): Pair[] {
    this.table ??= [
      ...SEED_RADII.flatMap((radius) => circlePoints(SEED_ANGLES, radius, 0.5)),
      ...this.formula.corners.flatMap(({ w }) => CORNER_LIFTS.map((lift) => w.scale(1 + lift))),
    ].map((w) => ({ w, z: this.at(w).value }));
    return this.table;
  }

  /** The steps stay outside the unit circle, where ψ takes no value twice. */
  private newton(z: Complex, start: Complex): { w: Complex; miss: number; slope: number } {
    let [w, here] = [start, this.at(start)];
    for (let count = 0, share = 1; count < MAX_STEPS && share > 2 ** -MAX_HALVINGS; count++) {
      const step = here.value.sub(z).div(here.slope).scale(share);
      if (!(step.abs() > EPSILON * w.abs())) break;
      const free = w.sub(step);
      const next = free.scale(Math.max(1, 1 / free.abs()));
      const there = this.at(next);
      const isBetter = there.value.distance(z) < here.value.distance(z) && there.slope.isFinite;
      if (isBetter) [w, here] = [next, there];
      share = isBetter ? Math.min(1, 2 * share) : share / 2;
    }
    return { w, miss: here.value.distance(z), slope: here.slope.abs() };
  }
}

export function inverted(formula: Formula): ExteriorMap {
  const inversion = new Inversion(formula);
  return {
    ...formula,
    toDisc: (points) => points.map((z) => inversion.solve(z)),
    fromDisc: (points) => points.map((w) => inversion.at(w).value),
  };
}
