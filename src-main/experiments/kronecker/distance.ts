import type { NumericArray } from '../../io/npy.js';
import { svd } from '../../numerics/linalg/decompositions.js';
import { DenseMatrix } from '../../numerics/linalg/dense.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { relativeGap, vectorOf } from '../arrays.js';
import type { Outcome } from '../kind.js';

/** The matrices along the first axis of an array. */
function matricesOf(array: NumericArray): DenseMatrix[] {
  const [entries, [rows, rank]] = [vectorOf(array), array.shape.slice(-2)];
  return Array.from({ length: entries.length / (rows * rank) }, (_, j) =>
    new DenseMatrix(rank, entries.view(j * rows * rank, (j + 1) * rows * rank)).transposed(),
  );
}

/** Between two products UVᵀ, in an orthonormal basis for both V. The factors are not unique. */
export function lowRankDistance(
  first: Outcome['arrays'],
  second: Outcome['arrays'],
): number | undefined {
  const sizes = [first, second].map((arrays) =>
    'U' in arrays ? [arrays.U, arrays.V].map(({ shape }) => shape.slice(0, -1)).join(';') : '',
  );
  if (sizes[0] === '' || sizes[0] !== sizes[1]) return undefined;
  const sides = [first, second].map(({ U, V }) => ({ us: matricesOf(U), vs: matricesOf(V) }));
  const bases = sides[0].vs.map((v, j) =>
    svd(
      DenseMatrix.fromColumns([...v.eachColumn(), ...sides[1].vs[j].eachColumn()]),
    ).left.adjoint(),
  );
  const [a, b] = sides.map(({ us, vs }) =>
    Vector.join(us.map((u, j) => u.multiply(bases[j].multiply(vs[j]).transposed()).entries)),
  );
  return relativeGap(a, b);
}
