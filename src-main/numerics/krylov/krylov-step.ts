/** One step of exp(tA) on a Krylov basis, with the integral of its residual as the error. */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';

/** The residual is integrated in pieces, so that a change of sign cannot hide it. */
const PANELS = 8;

/** A·V = V·H + residualNorm·v·e_mᵀ. */
export interface Projection {
  readonly size: number;
  readonly residualNorm: number;
  hessenberg(): DenseMatrix;
  /** V·coefficients. */
  combine(coefficients: Vector): Vector;
}

/** One step from a vector of norm 1. */
export interface Step {
  readonly length: number;
  readonly coefficients: Vector;
  readonly norm: number;
  /** Its error if errors grow as the solution does, and as fast as the enclosure allows. */
  readonly likelyError: number;
  readonly worstError: number;
}

/** `growth` bounds the rate at which exp(s·direction·A) can grow. */
export function tryStep(
  process: Omit<Projection, 'combine'>,
  direction: Complex,
  growth: number,
  length: number,
): Step {
  const { size } = process;
  const panel = length / PANELS;
  // An extra unknown integrates the residual h·e_mᵀ·exp(sH)·e_1.
  const exponent = process.hessenberg().times(direction.scale(panel));
  const generator = DenseMatrix.zeros(size + 1, size + 1, exponent.complex);
  generator.place(0, 0, exponent);
  generator.set(size, size - 1, new Complex(process.residualNorm * panel));
  generator.set(size, size, new Complex(Math.min(0, growth) * panel));
  const propagator = generator.exponential();

  let state = Vector.unit(size + 1, 0);
  let [norm, likelyError, worstError] = [1, 0, 0];
  for (let k = 0; k < PANELS; k++) {
    state = propagator.apply(state);
    const residual = state.at(size).abs();
    state.set(size, Complex.ZERO);
    const rise = norm === 0 ? 0 : state.norm() / norm;
    norm = state.norm();
    likelyError =
      likelyError * Math.max(rise, Math.exp(Math.min(0, growth) * panel)) +
      residual * Math.max(1, rise);
    worstError = grown(worstError, growth * panel) + grown(residual, Math.max(0, growth) * panel);
  }
  return { length, coefficients: state.view(0, size), norm, likelyError, worstError };
}

export function grown(error: number, exponent: number): number {
  return error === 0 ? 0 : error * Math.exp(exponent);
}
