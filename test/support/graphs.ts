import { eigen } from '../../src-main/numerics/linalg/decompositions.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { exp, times } from './plain.js';

/** Arcs are [from, to, weight], counted from 0. */
export function matrixMarketOf(order, arcs) {
  const lines = arcs.map(([from, to, weight = 1]) => `${from + 1} ${to + 1} ${weight}`);
  return [
    '%%MatrixMarket matrix coordinate real general',
    `${order} ${order} ${arcs.length}`,
    ...lines,
    '',
  ].join('\n');
}

/** Diffusion by a dense eigendecomposition of Lᵀ, with its zero eigenvalues made exact. */
export function denseDiffusion(order, arcs) {
  const matrix = DenseMatrix.zeros(order, order);
  for (const [from, to, weight = 1] of arcs) {
    matrix.entries.data[from * order + from] += weight;
    matrix.entries.data[from * order + to] -= weight;
  }
  const { values, vectors } = eigen(matrix);
  const moduli = values.map((z) => z.abs()).filter((size) => size > 1e-11);
  const evolve = (alpha, t, start = Vector.unit(order, 0).data) => {
    const weights = vectors.solve(
      new DenseMatrix(order, new Vector(Float64Array.from(start))),
    ).entries;
    const factor = (z) =>
      z.abs() <= 1e-11
        ? [1, 0]
        : exp(times([-t, 0], exp([alpha * Math.log(z.abs()), alpha * z.arg()])));
    return [
      ...vectors
        .apply(Vector.build(order, (k) => weights.at(k).mul(new Complex(...factor(values[k])))))
        .realPart().data,
    ];
  };
  return { spectrum: [Math.min(...moduli), Math.max(...moduli)], evolve };
}
