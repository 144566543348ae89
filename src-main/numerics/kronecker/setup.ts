/** What a Kronecker problem is, where its spectra lie, and which poles follow from that. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { Settings } from '../krylov/problem.js';
import type { DenseMatrix } from '../linalg/dense.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { likelyClass, provenClass } from '../rational-krylov/functions.js';
import type { MatrixOperator } from '../rational-krylov/operator.js';
import { adaptivePoles } from '../rational-krylov/poles/adaptive.js';
import { cyclicPoles, poleSequence, type PoleStrategy } from '../rational-krylov/poles/strategy.js';
import { distancesOf, locate, pointAt, type Frame, type Span } from '../rational-krylov/span.js';
import {
  kroneckerBound,
  nestedPole,
  optimalPoles,
  type PoleFamily,
  type StieltjesClass,
} from '../rational/zolotarev.js';
import { INFINITY } from '../solvers/pencil.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';

export type KroneckerMethod = 'nested' | 'optimal' | 'adaptive' | 'extended' | 'polynomial';

/** f(X ↦ AX + XC) on F = leftBlock·rightBlockᴴ. Operands that are the same object share their work. */
export interface KroneckerProblem extends Pick<
  Settings,
  | 'tolerance'
  | 'absoluteTolerance'
  | 'memory'
  | 'degree'
  | 'maxDimension'
  | 'spectrum'
  | 'functionClass'
> {
  readonly method: KroneckerMethod;
  readonly left: SparseMatrix;
  readonly right: SparseMatrix;
  readonly leftBlock: DenseMatrix;
  readonly rightBlock: DenseMatrix;
  readonly functions: readonly ScalarFunction[];
}

function* spanOfSide(
  operator: MatrixOperator,
  frame: Frame,
  field: string,
  given?: Interval,
): Task<Span> {
  const refusal = (flaw: string): InputError =>
    new InputError(
      'kronecker/not-definite',
      `The matrix ${flaw}. Both matrices must be symmetric or Hermitian, and both positive or both negative definite. Check the signs, or shift one by what is taken from the other.`,
      [field],
    );
  if (!operator.hermitian) throw refusal('is not Hermitian');
  if (operator.scale === 0) throw refusal('is zero');
  const span = yield* locate(operator, frame);
  if (!span) throw refusal(`has ${frame.direction > 0 ? 'negative' : 'positive'} eigenvalues`);
  if (!given) return span;
  const [near, far] = distancesOf(frame, given);
  if (near > 0) return { ...span, near, far };
  throw new InputError(
    'kronecker/spectrum',
    'The interval must lie on the same side of 0 as the eigenvalues. Correct it, or leave it out.',
    ['spectrum'],
  );
}

/** One span that holds both spectra. It touches the origin if their sum does. */
export function* commonSpan(
  [left, right]: readonly MatrixOperator[],
  { functions, spectrum }: KroneckerProblem,
): Task<Span> {
  const frame = { origin: 0, direction: left.range[0] + left.range[1] < 0 ? -1 : 1 } as const;
  const first = yield* spanOfSide(left, frame, 'left', spectrum);
  const second = left === right ? first : yield* spanOfSide(right, frame, 'right', spectrum);
  const [near, far] = [Math.min(first.near, second.near), Math.max(first.far, second.far)];
  const touches = first.touches && second.touches;
  for (const f of functions) {
    if (touches && !f.at(0).isFinite) throw f.failureAt(pointAt(frame, 0));
    const isInside = ({ re, im }: Complex): boolean =>
      im === 0 && frame.direction * re > 0 && frame.direction * re <= 2 * far;
    const inside = f.singularities.find(({ at }) => isInside(at));
    if (!inside && f.isAnalytic) continue;
    throw new InputError(
      'function/not-smooth',
      `${f.label} ${inside ? `is singular at ${formatNumber(inside.at.re)}` : 'is not analytic'}, but it must be smooth on the side of 0 where the eigenvalues lie. Check the signs in the formula.`,
      ['function'],
    );
  }
  return { ...frame, near, far, touches };
}

/** The Zolotarev poles of a problem, and their a priori bound. */
export class KroneckerPoles {
  private readonly class: StieltjesClass;
  private readonly family: PoleFamily;
  private readonly interval: Interval;

  constructor(
    private readonly problem: KroneckerProblem,
    private readonly span: Span,
  ) {
    this.class = problem.functionClass ?? likelyClass(problem.functions, span);
    this.family = this.class === 'cauchy' ? 'cauchy-kronecker' : 'laplace';
    this.interval = [span.near, span.far];
  }

  nested(): PoleStrategy {
    return poleSequence((k) => pointAt(this.span, nestedPole(k, this.interval, this.family)));
  }

  /** `count` matters only to the optimal poles. */
  strategy(count: number): PoleStrategy {
    const { span, interval, family, problem } = this;
    const clearance = span.touches ? span.near : 0;
    if (problem.method === 'polynomial') return cyclicPoles([INFINITY]);
    if (problem.method === 'extended') return cyclicPoles([pointAt(span, -clearance), INFINITY]);
    if (problem.method === 'adaptive') return adaptivePoles(span, span.near);
    if (problem.method === 'nested') return this.nested();
    const poles = optimalPoles(count, interval, family);
    return poleSequence((k) => pointAt(span, poles[k]), count);
  }

  /** On the error after `count` optimal poles, relative to ‖F‖. Infinite where the theory is silent. */
  bound(f: ScalarFunction, count: number): number {
    const { span } = this;
    const isOfClass = [this.class, 'cauchy'].includes(provenClass(f, span) ?? '');
    if (span.touches || !(isOfClass || this.problem.functionClass)) return Infinity;
    const size = f.value(pointAt(span, this.class === 'cauchy' ? 2 * span.near : 0)).abs();
    return Number.isFinite(size)
      ? kroneckerBound(count, this.interval, this.class, size)
      : Infinity;
  }

  /** On the singular value of X that follows `count` times the rank of F, relative to ‖F‖. */
  decayBound(f: ScalarFunction, count: number): number {
    return (
      this.bound(f, count) / (this.class === 'cauchy' ? 1 + this.span.far / this.span.near : 1)
    );
  }
}
