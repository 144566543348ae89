import { Complex } from '../complex.js';
import { eigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm } from '../linalg/entrywise.js';
import { native } from '../linalg/native.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { Expansion } from './expansion.js';
import { RationalFunction, type RationalType } from './function.js';
import { isRemote, nearest, symmetrised } from './roots.js';

const POLISHING_ROUNDS = 100;

/** Σ w_j·f_j/(z − z_j) over Σ w_j/(z − z_j). No weight is 0. */
export class Barycentric extends RationalFunction {
  private knownPoles: Complex[] | undefined;

  constructor(
    readonly support: readonly Complex[],
    readonly values: readonly Complex[],
    readonly weights: readonly Complex[],
    readonly type: RationalType = [support.length - 1, support.length - 1],
  ) {
    super();
  }

  valuesAt(points: Vector): Vector {
    const parts = [points, ...[this.support, this.values, this.weights].map((z) => Vector.of(z))];
    const complex = parts.some((part) => part.complex);
    const data = parts.map((part) => part.widened(complex).data);
    return new Vector(native.barycentricValues(complex, ...data), complex);
  }

  poles(): Complex[] {
    this.knownPoles ??= this.roots(this.support, this.weights, this.type[1]);
    return this.knownPoles;
  }

  zeros(): Complex[] {
    // A support point with the value 0 is a zero, and drops out of the numerator's sum.
    const isKept = (_: Complex, j: number): boolean => !this.values[j].isZero;
    const exact = this.support.filter((z, j) => !isKept(z, j));
    if (exact.length === this.support.length) return [];
    const products = this.weights.map((weight, j) => weight.mul(this.values[j]));
    const count = this.type[0] - exact.length;
    return [...exact, ...this.roots(this.support.filter(isKept), products.filter(isKept), count)];
  }

  residues(): Complex[] {
    return this.poles().map((pole) => {
      let [numerator, slope] = [Complex.ZERO, Complex.ZERO];
      for (const [j, point] of this.support.entries()) {
        const term = this.weights[j].div(pole.sub(point));
        numerator = numerator.add(term.mul(this.values[j]));
        slope = slope.sub(term.div(pole.sub(point)));
      }
      return numerator.div(slope);
    });
  }

  /** The terms x_j of the formula add up to 1, and (z − z_j)·x_j/w_j is the same for each. */
  expansion(): Expansion {
    const sizes = this.weights.map((weight) => weight.abs());
    const pivot = sizes.indexOf(largest(sizes));
    const others = [...sizes.keys()].filter((j) => j !== pivot);
    const pencilOf = (factor: (j: number) => Complex): DenseMatrix =>
      DenseMatrix.build(others.length + 1, others.length, (row, column) => {
        const j = others[column];
        const shared = factor(pivot).mul(this.weights[j].div(this.weights[pivot]));
        if (row === 0) return shared.neg();
        return row === column + 1 ? shared.add(factor(j)) : shared;
      });
    const base = this.values[pivot];
    return Expansion.ofPencil(
      { h: pencilOf((j) => this.support[j]), k: pencilOf(() => Complex.ONE) },
      Vector.of([base, ...others.map((j) => this.values[j].sub(base))]),
      this.type,
      maximumNorm(Vector.of(this.support)),
    );
  }

  private roots(points: readonly Complex[], weights: readonly Complex[], most: number): Complex[] {
    const reach = maximumNorm(Vector.of(this.support));
    const all = zerosOfSum(points, weights).filter((z) => !isRemote(z, reach));
    const roots = nearest(all, most);
    return [...points, ...weights].every(({ im }) => im === 0) ? symmetrised(roots) : roots;
  }
}

/** The zeros of Σ w_j/(z − z_j). */
function zerosOfSum(points: readonly Complex[], weights: readonly Complex[]): Complex[] {
  const count = points.length - 1;
  if (count === 0) return [];
  const sum = weights.reduce((a, b) => a.add(b));
  const total = sum.isZero ? new Complex(EPSILON * Vector.of(weights).norm()) : sum;
  const secular = DenseMatrix.build(count, count, (i, j) => {
    const column = weights[i].mul(points[count].sub(points[i])).div(total);
    return i === j ? column.add(points[i]) : column;
  });
  // Eigenvalues are accurate only beside the largest. Aberth's iteration mends the clustered ones.
  const zeros = eigen(secular).values.map((z, k) => z.mul(Complex.polar(1, 1e-7 * (k + 1))));
  const moving = new Set(zeros.keys());
  for (let round = 0; round < POLISHING_ROUNDS; round++) {
    for (const k of moving) {
      const { step, isNoise } = aberthStep(zeros[k], zeros, points, weights);
      if (step.isFinite) zeros[k] = zeros[k].sub(step);
      if (isNoise || !(step.abs() > 16 * EPSILON * zeros[k].abs())) moving.delete(k);
    }
  }
  return zeros;
}

function aberthStep(
  z: Complex,
  zeros: readonly Complex[],
  points: readonly Complex[],
  weights: readonly Complex[],
): { step: Complex; isNoise: boolean } {
  let [value, slope, pull] = [Complex.ZERO, Complex.ZERO, Complex.ZERO];
  let size = 0;
  for (const [j, point] of points.entries()) {
    const inverse = z.sub(point).inverse();
    const term = weights[j].mul(inverse);
    size += Math.abs(term.re) + Math.abs(term.im);
    value = value.add(term);
    slope = slope.sub(term.mul(inverse));
    pull = pull.add(inverse);
  }
  for (const other of zeros) if (other !== z) pull = pull.sub(z.sub(other).inverse());
  // A sum below its own rounding error can only lead the zero about at random.
  return { step: slope.div(value).add(pull).inverse(), isNoise: value.abs() <= EPSILON * size };
}
