/** What a few products with random vectors tell about an operator. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import type { Operator } from '../linalg/operator.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Enclosure, Interval } from './enclosure.js';

const POWER_STEPS = 6;
export const PROBING_PRODUCTS = 3 + POWER_STEPS;
/** The power method approaches the norm from below. */
const NORM_MARGIN = 3;
const HERMITIAN_RATIO = 64 * EPSILON;
const LINEAR_RATIO = 1e3 * EPSILON;

function probe({ rows, complex }: Operator, seed: number): Vector {
  return new Vector(Vector.random(complex ? 2 * rows : rows, seed, -0.5).data, complex);
}

/**
 * An estimate, and a wide one, so that the methods check their answers by other means. A
 * `spectrum` that the user knows narrows it.
 */
export function probeEnclosure(operator: Operator, spectrum?: Interval): Enclosure {
  const [x, y] = [probe(operator, 1), probe(operator, 2)];
  const [ax, ay] = [operator.apply(x), operator.apply(y)];
  const weight = new Complex(-0.7, operator.complex ? 0.3 : 0);
  const defect = operator.apply(x.plus(y, weight)).minus(ax.plus(ay, weight)).norm();
  const size = ax.norm() + ay.norm();
  if (defect > LINEAR_RATIO * size)
    throw new InputError(
      'operator/not-linear',
      'The operator is not linear to double precision: A(x + cy) differs from Ax + cAy. Leave out constant terms, and compute in doubles.',
      ['matrix'],
    );
  const isHermitian = x.dot(ay).distance(ax.dot(y)) <= HERMITIAN_RATIO * size;

  let [power, growth] = [ax, ax.norm() / x.norm()];
  for (let step = 0; step < POWER_STEPS; step++) {
    power = operator.apply(power.times(1 / (power.norm() || 1)));
    growth = Math.max(growth, power.norm());
  }
  const norm = NORM_MARGIN * growth;
  return {
    real: isHermitian && spectrum ? spectrum : [-norm, norm],
    imaginary: isHermitian ? [0, 0] : [-norm, norm],
    norm,
    normOne: norm,
    isHermitian,
    isDiagonal: false,
  };
}
