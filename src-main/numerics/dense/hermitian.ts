/** f(A)b for a small Hermitian matrix, from its eigenvectors. */
import { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { hermitianEigen, type HermitianEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, ROUNDOFF } from '../rounding.js';
import type { Measured } from './general.js';
import { SpectralValues } from './spectral-values.js';

export class HermitianMatrix {
  readonly warnings = new Set<string>();
  private readonly eigen: HermitianEigen;
  /** |Vᴴ(AV − VΛ)|: how far the computed decomposition is from one of A, mode by mode. */
  private readonly defects: Float64Array;

  constructor(matrix: DenseMatrix) {
    const order = matrix.rows;
    this.eigen = hermitianEigen(matrix);
    const { values, vectors } = this.eigen;
    const residuals = matrix.multiply(vectors);
    values.forEach((value, j) => {
      residuals
        .column(j)
        .data.set(residuals.column(j).plus(vectors.column(j), new Complex(-value)).data);
    });
    this.defects = moduli(vectors.adjoint().multiply(residuals).entries);

    // The residual may round to zero, so add the rounding of the product, which vᴴ|A|v bounds.
    const columnSums = values.map((_, j) => new DenseMatrix(order, matrix.column(j)).normOne());
    for (let j = 0; j < order; j++) {
      const reach = moduli(vectors.column(j)).reduce(
        (sum, entry, i) => sum + entry * entry * columnSums[i],
        0,
      );
      this.defects[j * order + j] += ROUNDOFF * reach;
    }
  }

  apply(f: ScalarFunction, vector: Vector): Measured {
    const { values, vectors } = this.eigen;
    const order = values.length;
    const spectral = new SpectralValues(f, values, (i) => this.defects[i * order + i]);
    if (spectral.failures.length > 0)
      throw f.failureAt(new Complex(spectral.points[spectral.failures[0]]));
    for (const warning of spectral.warnings()) this.warnings.add(warning);

    const coordinates = vectors.applyAdjoint(vector);
    const value = vectors.apply(
      Vector.build(order, (i) => spectral.value(i).mul(coordinates.at(i))),
    );
    const leak =
      Math.hypot(new Vector(spectral.re).norm(), new Vector(spectral.im).norm()) * vector.norm();
    const orthogonality = EPSILON * (leak + 2 * Math.sqrt(order) * value.norm());
    return {
      value,
      error: 2 * this.firstOrderError(spectral, moduli(coordinates)) + orthogonality,
    };
  }

  /** The Daleckii-Krein formula for the effect of the defects, with terms of random sign. */
  private firstOrderError(spectral: SpectralValues, weights: Float64Array): number {
    const order = weights.length;
    const terms = new Float64Array(order);
    const columnNorms = weights.map((weight, j) => {
      for (let i = 0; i < order; i++)
        terms[i] = spectral.steepness(i, j) * this.defects[j * order + i];
      return weight * new Vector(terms).norm();
    });
    return new Vector(columnNorms).norm();
  }
}

function moduli(vector: Vector): Float64Array {
  const { data, complex, length } = vector;
  if (!complex) return data.map(Math.abs);
  return new Float64Array(length).map((_, i) => Math.abs(data[2 * i]) + Math.abs(data[2 * i + 1]));
}
