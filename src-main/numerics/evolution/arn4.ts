/**
 * ARN4 (Novati, "A low cost Arnoldi method for large linear initial value problems", 2004). A short
 * basis of the solution serves every length that a step tries. The forcing enters by its Taylor
 * polynomial, on bases that are built once, and has no say in the length.
 */
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import type { DenseMatrix } from '../linalg/dense.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { requireVectors, stepEnd, type State, type Stepper, type Stride } from './march.js';
import { endOf, type Problem } from './problem.js';
import type { Signal } from './signal.js';
import { phiMatrix } from './small-system.js';

export const ARN4_DEGREE = 5;
/** The next step aims at this share of the tolerance. */
export const SAFETY = 0.5;
/** The first step, as a share of the whole time. */
export const FIRST_STEP = 1e-3;
/** The factor on a step whose estimate is not finite. */
export const RETREAT = 0.2;

interface Driven {
  readonly signal: Signal;
  readonly process: ArnoldiProcess;
  readonly norm: number;
  readonly h: DenseMatrix;
}

export function maximumNorm({ data, complex }: Vector): number {
  let norm = 0;
  for (let k = 0; k < data.length; k += complex ? 2 : 1)
    norm = Math.max(norm, complex ? data[k] ** 2 + data[k + 1] ** 2 : Math.abs(data[k]));
  return complex ? Math.sqrt(norm) : norm;
}

/** j!·φⱼ₊₁(−length·H)·e₁. */
function phiColumn(h: DenseMatrix, length: number, j: number): Vector {
  return phiMatrix(h, Vector.unit(h.rows, 0), length, j + 1).column(h.rows + j);
}

export class Arn4 extends Owner implements Stepper {
  private readonly process: ArnoldiProcess;
  private readonly terms: Driven[];
  private readonly degree: number;
  private trial: number;

  /** `tolerance` is absolute, for one step in the maximum norm. */
  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
    private readonly maxStep: number,
  ) {
    super();
    const { system, initial, degree = ARN4_DEGREE } = problem;
    requireVectors(problem, 'arn4', (degree + 2) * (system.forcing.length + 1));
    [this.degree, this.trial] = [degree, problem.firstStep ?? FIRST_STEP * endOf(problem)];
    const complex = system.isComplex(initial);
    this.process = this.hold(new ArnoldiProcess(system.map, complex));
    this.terms = system.forcing.map(({ signal, vector }) => {
      const process = this.hold(new ArnoldiProcess(system.map, complex));
      return { signal, process, ...this.grow(process, vector) };
    });
  }

  step({ value }: State, from: number, limit: number, fail: (length: number) => void): Stride {
    const { process, tolerance, degree } = this;
    const { norm, h } = this.grow(process, value);
    const isExact = norm === 0 || process.isInvariant();
    const weight = isExact
      ? 0
      : norm * process.residualNorm * maximumNorm(process.residualVector());
    const latest = Math.min(limit, this.problem.system.nextBreak(from));
    for (;;) {
      const to = stepEnd(from, Math.min(this.trial, this.maxStep), latest);
      const length = to - from;
      // The paper's estimate (11) lacks the factors ‖y‖ and δ, without which its counts do not appear.
      const error =
        weight *
        length *
        phiColumn(h, length, 0)
          .at(h.rows - 1)
          .abs();
      const factor = ((SAFETY * tolerance) / error) ** (1 / degree);
      this.trial = length * (Number.isFinite(error) ? factor : RETREAT);
      if (error <= tolerance || length === 0) {
        return {
          to,
          at: (time) => {
            const carried = process.combine(
              h
                .times(from - time)
                .exponential()
                .column(0)
                .times(norm),
            );
            return {
              value: this.terms.reduce(
                (sum, term) => sum.plus(this.response(term, from, time - from)),
                carried,
              ),
            };
          },
        };
      }
      fail(length);
    }
  }

  private grow(process: ArnoldiProcess, vector: Vector): { norm: number; h: DenseMatrix } {
    const norm = process.start(vector);
    process.growTo(this.degree);
    this.problem.system.products += process.size;
    return { norm, h: process.hessenberg() };
  }

  /** Each higher derivative needs one basis vector fewer for the same order. */
  private response({ signal, process, norm, h }: Driven, from: number, length: number): Vector {
    const coefficients = signal
      .taylor(from, length)
      .slice(0, this.degree)
      .reduce((sum, term, p) => {
        const column = phiColumn(h.block(0, Math.min(h.rows, this.degree - p)), length, p);
        return sum.plus(column.padded(h.rows), term.scale(norm * length));
      }, Vector.zeros(h.rows));
    return process.combine(coefficients);
  }
}
