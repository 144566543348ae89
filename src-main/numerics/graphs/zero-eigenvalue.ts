/** The ways to treat the zero eigenvalue of a Laplacian, where z^α is not smooth. */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Owner } from '../linalg/owner.js';
import type { Vector } from '../linalg/vector.js';
import type { Iteration } from '../rational-krylov/iteration.js';
import { MatrixOperator, type Operator } from '../rational-krylov/operator.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Laplacian } from './laplacian.js';

export type Treatment = 'projection' | 'shift' | 'corrected' | 'none';

type Formulation = Pick<Iteration, 'operator' | 'start' | 'whereabouts' | 'complete'>;

/** M + θ·z·1ᵀ, which has θ in place of the zero eigenvalue. */
function shifted(laplacian: Laplacian, theta: number): Operator {
  const { pencil, order, scale, hermitian, purify } = laplacian;
  const apply = (vector: Vector): Vector =>
    laplacian.apply(vector).plus(laplacian.settled(vector), new Complex(theta));
  return {
    pencil,
    order,
    scale,
    apply,
    complex: false,
    hermitian: hermitian && { stiffness: apply },
    expect: laplacian.expect.bind(laplacian),
    resolve(pole, { entries }) {
      const { solution } = laplacian.resolve(pole, new DenseMatrix(order, purify(entries)));
      const weight = new Complex(1 / (theta - pole.re));
      return {
        pole,
        solution: new DenseMatrix(order, solution.entries.plus(laplacian.settled(entries), weight)),
      };
    },
  };
}

/** `interval` holds the other eigenvalues, or their moduli. */
export function formulate(
  treatment: Treatment,
  laplacian: Laplacian,
  start: Vector,
  interval: Interval,
  { memory, owner }: { memory: number; owner: Owner },
): Formulation {
  const settled = laplacian.settled(start);
  const complete: Iteration['complete'] = (partial, f) =>
    laplacian.purify(partial).plus(settled, f.at(0));
  const whereabouts = { interval, isolated: [] };
  if (treatment === 'projection')
    return { operator: laplacian, start: laplacian.purify(start), whereabouts, complete };
  if (treatment === 'shift') {
    const operator = shifted(laplacian, Math.sqrt(interval[0]) * Math.sqrt(interval[1]));
    return { operator, start, whereabouts, complete };
  }
  laplacian.expect([]);
  return {
    operator: owner.hold(
      new MatrixOperator(laplacian.matrix, laplacian.enclosure, { memory, factorizations: 1 }),
    ),
    start,
    whereabouts: { interval, isolated: [0] },
    complete: treatment === 'corrected' ? complete : undefined,
  };
}
