/** The Ritz pairs of a Hermitian pencil on a rational Krylov space. */
import { Complex } from '../complex.js';
import { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { hermitianEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { RationalArnoldi } from './process.js';

/** Any factor that is no power of two makes a product round differently. */
const DETOUR = 0.7310585786300049;
/** One measurement of a rounding error may be several times too small. */
const NOISE_SAFETY = 4;
const JACOBI_SWEEPS = 3;

export class HermitianRitz {
  /** The starting block along each Ritz vector. */
  readonly weights: DenseMatrix;
  /** The largest 2-norm of a Ritz vector, which has norm 1 in the inner product of M. */
  readonly stretch: number;

  /** `vectors` are coordinates in the basis. Rounding may have moved each value by its `noise`. */
  private constructor(
    private readonly process: RationalArnoldi,
    readonly values: Float64Array,
    readonly vectors: DenseMatrix,
    readonly noise: Float64Array,
  ) {
    const size = values.length;
    const mass = process.operator.hermitian?.mass && process.projection(size).mass;
    const start = process.start(size);
    this.weights = vectors.adjoint().multiply(mass?.multiply(start) ?? start);
    this.stretch = mass ? largest(vectors.eachColumn().map((column) => column.norm())) : 1;
  }

  static of(process: RationalArnoldi, size = process.size): HermitianRitz {
    const { stiffness, mass } = process.projection(size);
    const whitening = mass && inverseRoot(mass);
    const { values, vectors } = hermitianEigen(
      whitening?.adjoint().multiply(stiffness).multiply(whitening) ?? stiffness,
    );
    const noise = values.map(() => 2 * EPSILON * process.operator.scale);
    return new HermitianRitz(process, values, whitening?.multiply(vectors) ?? vectors, noise);
  }

  points(): Complex[] {
    return Array.from(this.values, (value) => new Complex(value));
  }

  valuesOf(f: ScalarFunction): SpectralValues {
    return new SpectralValues(f, this.values, (i) => this.noise[i]);
  }

  /** The sizes of the rows of `weights`. */
  amplitudes(): Float64Array {
    const rows = this.weights.adjoint();
    return this.values.map((_, i) => rows.column(i).norm());
  }

  /**
   * Projects again, on the Ritz vectors themselves. The first projection errs by ε·‖A‖ in every
   * eigenvalue. In this one the errors of a product average out along a spread-out vector, and they
   * are measured. It costs two products for each vector.
   */
  refined(): HermitianRitz {
    const { process, values, vectors } = this;
    const { basis, operator } = process;
    const stiffness = operator.hermitian?.stiffness ?? operator.apply.bind(operator);
    const noise = values.map((value) => 4 * EPSILON * Math.abs(value));
    const columns = vectors.eachColumn().map((coordinates, j) => {
      const vector = basis.combine(coordinates);
      const image = stiffness(vector);
      const twin = stiffness(vector.times(DETOUR)).times(1 / DETOUR);
      noise[j] += NOISE_SAFETY * overlapOfSizes(vector, image.minus(twin));
      process.products += 2;
      return vectors.applyAdjoint(basis.project(image).view(0, values.length)).toArray();
    });
    // The column of the smaller eigenvalue has the smaller errors.
    const graded = columns.map((column, j) =>
      column.map((entry, i) => {
        if (i === j) return new Complex(entry.re);
        return Math.abs(values[j]) < Math.abs(values[i]) ||
          (values[i] ** 2 === values[j] ** 2 && j < i)
          ? entry
          : columns[i][j].conj();
      }),
    );
    const rotation = diagonalise(graded);
    const sorted = [...values.keys()].sort((i, j) => graded[i][i].re - graded[j][j].re);
    return new HermitianRitz(
      process,
      Float64Array.from(sorted, (j) => graded[j][j].re),
      vectors.multiply(DenseMatrix.fromColumns(sorted.map((j) => Vector.of(rotation[j])))),
      Float64Array.from(sorted, (j) => noise[j]),
    );
  }
}

function inverseRoot(mass: DenseMatrix): DenseMatrix {
  const { values, vectors } = hermitianEigen(mass);
  return DenseMatrix.fromColumns(vectors.eachColumn().map((u, j) => u.times(values[j] ** -0.5)));
}

/** The likely size of xᴴy if the signs of y are random. */
function overlapOfSizes(x: Vector, y: Vector): number {
  const terms = y.data.slice();
  const sizes = x.widened(y.complex).data;
  for (let k = 0; k < terms.length; k++) terms[k] *= sizes[k];
  return new Vector(terms).norm();
}

/**
 * Jacobi's method, in place on the columns of a nearly diagonal Hermitian matrix. Unlike QR, it keeps
 * the relative accuracy of small eigenvalues. Returns the columns of the eigenvectors.
 */
function diagonalise(a: Complex[][]): Complex[][] {
  const vectors = a.map((column, j) => column.map((_, i) => new Complex(Number(i === j))));
  for (let sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
    for (let q = 1; q < a.length; q++) {
      for (let p = 0; p < q; p++) {
        const [coupling, first, second] = [a[q][p], a[p][p].re, a[q][q].re];
        const size = coupling.abs();
        if (size <= EPSILON * Math.sqrt(Math.abs(first)) * Math.sqrt(Math.abs(second))) continue;
        const tangent = Math.tan(Math.atan((2 * size) / (second - first)) / 2);
        const cosine = 1 / Math.hypot(1, tangent);
        const sine = coupling.scale((tangent * cosine) / size);
        for (const columns of [a, vectors]) rotate(columns[p], columns[q], cosine, sine);
        a.forEach((column, k) => {
          [column[p], column[q]] = [a[p][k].conj(), a[q][k].conj()];
        });
        [a[p][q], a[q][p]] = [Complex.ZERO, Complex.ZERO];
        [a[p][p], a[q][q]] = [first - tangent * size, second + tangent * size].map(
          (x) => new Complex(x),
        );
      }
    }
  }
  return vectors;
}

function rotate(left: Complex[], right: Complex[], cosine: number, sine: Complex): void {
  left.forEach((entry, k) => {
    left[k] = entry.scale(cosine).sub(right[k].mul(sine.conj()));
    right[k] = right[k].scale(cosine).add(entry.mul(sine));
  });
}
