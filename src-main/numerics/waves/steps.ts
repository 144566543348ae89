/** A three-point grid with its own steps, which ends in a zero. */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { evaluateContinued } from '../rational/continued-fraction.js';
import { Expansion } from '../rational/expansion.js';

/** Row j is ((u_{j+1} − u_j)/h_{j+1} − (u_j − u_{j−1})/h_j)/ĥ_j = z·u_j, and u_n = 0. */
export interface Steps {
  /** h₁ to h_n. An infinite h_n is an end without flux. */
  readonly primary: readonly Complex[];
  /** ĥ₀ to ĥ_{n−1}. */
  readonly dual: readonly Complex[];
}

/** The same for a grid that absorbs nothing. */
export interface RealSteps {
  readonly primary: Float64Array;
  readonly dual: Float64Array;
}

export function complexSteps({ primary, dual }: RealSteps): Steps {
  const widened = (steps: Float64Array): Complex[] =>
    Array.from(steps, (step) => new Complex(step));
  return { primary: widened(primary), dual: widened(dual) };
}

/** From ĥ₀, h₁, ĥ₁ and so on. */
export function stepsOf(terms: readonly Complex[]): Steps {
  return {
    primary: terms.filter((_, k) => k % 2 === 1),
    dual: terms.filter((_, k) => k % 2 === 0),
  };
}

/** The grid's Dirichlet-to-Neumann function −u′(0)/u(0). Its reciprocal is the impedance. */
export function admittanceOf({ primary, dual }: Steps): (z: Complex) => Complex {
  const terms = dual.flatMap((step, j) => [step, primary[j]]);
  return (z) => evaluateContinued(terms, z);
}

/** The same for the endless grid with this step, where 0 is the continuum. Waves leave as exp(−ikx). */
export function uniformAdmittance(z: Complex, step: number): Complex {
  const half = z.scale((step * step) / 4).shift(1);
  return z.sqrt().mul(half.sqrt());
}

/** The positions of the points that these steps lead to, from 0. */
export function positionsOf(steps: readonly Complex[]): Complex[] {
  const positions = [Complex.ZERO];
  for (const step of steps) positions.push(positions[positions.length - 1].add(step));
  return positions;
}

/** The weights of u_{j−1}, u_j and u_{j+1} in row j, where the grid continues one of this step. */
export function stencilOf({ primary, dual }: Steps, step: number): Complex[][] {
  return dual.map((own, j) => {
    const width = j === 0 ? own.shift(step / 2) : own;
    const before = j === 0 ? new Complex(step) : primary[j - 1];
    const below = before.isZero ? Complex.ZERO : before.mul(width).inverse();
    const above = primary[j].isFinite ? primary[j].mul(width).inverse() : Complex.ZERO;
    return [below, below.add(above).neg(), above];
  });
}

/** The impedance u(0), for u′(0) = −1, with the values u_j as its basis. */
export function impedanceFunction(steps: Steps): Expansion {
  const [rows, size] = [stencilOf(steps, 0), steps.dual.length];
  const h = DenseMatrix.build(size + 1, size, (i, j) => {
    if (i === 0) return j === 0 ? steps.dual[0].inverse() : Complex.ZERO;
    return i >= j && i <= j + 2 ? rows[j][i - j] : Complex.ZERO;
  });
  const k = DenseMatrix.build(size + 1, size, (i, j) => new Complex(Number(i === j + 1)));
  return Expansion.ofPencil({ h, k }, Vector.unit(size + 1, 1), [size - 1, size], Infinity);
}
