/** Real bases for complex fields, and the Galerkin solution in them. */
import { qrTriangle, svd } from '../../linalg/decompositions.js';
import { DenseMatrix } from '../../linalg/dense.js';
import type { Vector } from '../../linalg/vector.js';
import { realTimes } from './blocks.js';
import type { WaveSystem } from './system.js';

export interface Directions {
  /** All singular values, descending, relative to the first. */
  readonly values: Float64Array;
  /** So many left singular vectors. One whose value is v is orthogonal to the rest to about ε/v. */
  leading(count: number): DenseMatrix;
}

/** The singular values of a tall matrix, from the triangle of its QR factorization. */
export function directionsOf(columns: DenseMatrix): Directions {
  const { values, right } = svd(qrTriangle(columns));
  return {
    values: values.map((value) => value / values[0]),
    leading(count) {
      const kept = right.eachColumn().slice(0, count);
      return columns.multiply(DenseMatrix.fromColumns(kept.map((v, j) => v.times(1 / values[j]))));
    },
  };
}

export function countAbove(values: Float64Array, cut: number): number {
  return values.filter((value) => value > cut).length;
}

/** A basis for the real and imaginary parts of so many fields, which are nearly dependent. */
export function realBasis(
  { nodes, held, rankCut }: WaveSystem,
  count: number,
  fieldAt: (index: number) => Vector,
): DenseMatrix {
  const columns = DenseMatrix.zeros(nodes, 2 * count);
  for (let j = 0; j < count; j++) {
    const { data } = fieldAt(j).toComplex();
    const [re, im] = [columns.column(2 * j).data, columns.column(2 * j + 1).data];
    for (let node = 0; node < nodes; node++) {
      re[node] = data[2 * node];
      im[node] = data[2 * node + 1];
    }
    for (const node of held) re[node] = im[node] = 0;
  }
  const directions = directionsOf(columns);
  return directions.leading(countAbove(directions.values, rankCut));
}

/** ω ↦ V·(VᵀQV)⁻¹·VᵀB. */
export function galerkin(
  system: WaveSystem,
  basis: DenseMatrix,
  loads: DenseMatrix,
): (frequency: number) => DenseMatrix {
  const reducedAt = system.projection(basis);
  const reducedLoads = loads.adjoint().multiply(basis).adjoint();
  return (frequency) => realTimes(basis, reducedAt(frequency).solve(reducedLoads));
}
