/**
 * One step of y′ = d·A·y + r(t)v by interpolation at the zeros of a Faber polynomial (Moret and
 * Novati, "An interpolatory approximation of the matrix exponential based on Faber polynomials",
 * 2001). The weights of the vectors F_j(A)v solve the same equation with a small matrix that does not
 * depend on A, so they are known first and no basis is stored.
 */
import { Complex } from '../complex.js';
import { FaberExpansion, faberHessenberg } from '../conformal/faber.js';
import { laurentAt, type Laurent } from '../conformal/map.js';
import { circlePoints } from '../conformal/periodic.js';
import type { DenseMatrix } from '../linalg/dense.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest, ROUNDOFF, smallest } from '../rounding.js';
import { growthBound, type Enclosure } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { batchSize } from './problem.js';

/** The order of the small matrix, over all restarts of one step. */
export const MAX_STEP_DEGREE = 640;
/** The residual is integrated over at least so many intervals, and at most so many. */
const [LEAST_SAMPLES, MOST_SAMPLES] = [64, 20_000];
const LEAST_RESTART = 8;
const REPORTS = 10;
const DIRECTIONS = circlePoints(32);
/** The logarithms of the level curves on which Cauchy's estimate is tried. */
const LEVELS = Array.from({ length: 40 }, (_, k) => 0.01 * 1.22 ** k);

/** The states of x′ = generator·x, with a start or a forcing along e_1, at `count` + 1 equal intervals. */
export type Trajectory = (generator: DenseMatrix, count: number) => Vector[];

export interface Flow {
  readonly matrix: SparseMatrix;
  readonly enclosure: Enclosure;
  readonly laurent: Laurent;
  /** The d, of modulus 1. */
  readonly direction: Complex;
  readonly restart?: number;
  readonly degree?: number;
}

export interface Request {
  readonly vector: Vector;
  readonly length: number;
  /** The error to aim for, relative to the result. */
  readonly share: number;
  /** An error below this serves too. */
  readonly floor: number;
  readonly maxProducts: number;
  /** Present if the vector is a forcing, and not the start. */
  readonly forced?: Trajectory;
}

export interface FaberStep {
  /** Without forcing, it and its errors lack the factor exp(shift·length). */
  readonly value: Vector;
  readonly truncation: number;
  readonly rounding: number;
  /** The sum of the norms of the terms, over the norm of their sum. */
  readonly cancellation: number;
  readonly isAccurate: boolean;
  /** Of the vectors, from v on. */
  readonly norms: readonly number[];
  /** Of the residual, at equally spaced times. */
  readonly residuals: readonly number[];
}

export class FaberStepper {
  /** Takes the region's own growth and rotation out of the small matrix. */
  readonly shift: Complex;
  /** How fast errors can grow. */
  readonly growth: number;
  products = 0;
  /** The largest Re(d·z) on each level curve, less that on the region. */
  private readonly rises: number[];
  private readonly known = new Map<string, Vector[]>();

  constructor(readonly flow: Flow) {
    const { laurent, direction, enclosure } = flow;
    const support = (level: number): number =>
      largest(
        DIRECTIONS.map(
          (w) =>
            direction.mul(laurentAt(laurent, w.mul(direction.conj()).scale(Math.exp(level)))).re,
        ),
      );
    this.shift = new Complex(support(0), direction.mul(laurent.terms.at(0) ?? Complex.ZERO).im);
    this.rises = LEVELS.map((level) => support(level) - this.shift.re);
    this.growth = growthBound(enclosure, direction);
  }

  /** By Cauchy's estimate of the Faber coefficients, on the best level curve. */
  degreeFor(length: number, share: number): number {
    const digits = -Math.log(Math.max(share, EPSILON / 8));
    return (
      Math.ceil(smallest(LEVELS.map((level, k) => (length * this.rises[k] + digits) / level))) + 1
    );
  }

  /** Restarts from the last vector until the integral of the residual is small enough. */
  *step(request: Request): Task<FaberStep> {
    const { matrix, laurent, restart, degree } = this.flow;
    const most = Math.min(request.maxProducts, degree ?? MAX_STEP_DEGREE);
    const wanted = degree ?? this.degreeFor(request.length, request.share);
    const [cycles, norms] = [[] as number[], [request.vector.norm()]];
    let expansion: FaberExpansion | undefined;
    try {
      for (;;) {
        const done = norms.length - 1;
        const cycle =
          restart ?? (done === 0 ? wanted : Math.max(LEAST_RESTART, Math.ceil(done / 4)));
        cycles.push(Math.min(cycle, most - done));
        const states = this.statesOf(request, cycles);
        const weights = [states[states.length - 1].view(done)];
        if (expansion) expansion.restart(weights);
        else expansion = new FaberExpansion(matrix, request.vector, laurent, weights);
        yield* this.runCycle(expansion, weights[0], norms, wanted);
        const judged = this.judge(request, states, norms, expansion.norms()[0]);
        const isOver = norms.length > most || !Number.isFinite(judged.rounding);
        if (isOver || (judged.isAccurate && degree === undefined))
          return { ...judged, value: expansion.values()[0] };
      }
    } finally {
      expansion?.free();
    }
  }

  private *runCycle(
    expansion: FaberExpansion,
    weights: Vector,
    norms: number[],
    wanted: number,
  ): Task<void> {
    const batch = Math.min(batchSize(this.flow.matrix), Math.ceil(wanted / REPORTS));
    while (expansion.degree < weights.length) {
      const steps = Math.min(batch, weights.length - expansion.degree);
      norms.push(...expansion.advance(steps));
      this.products += steps;
      const ahead = weights.view(expansion.degree - 1).norm();
      yield {
        method: 'faber',
        products: this.products,
        error: (ahead * norms[norms.length - 1]) / norms[0],
        fraction: Math.min(1, (norms.length - 1) / wanted),
      };
    }
  }

  private statesOf({ length, forced }: Request, cycles: readonly number[]): Vector[] {
    const { laurent, direction } = this.flow;
    const count = Math.min(
      MOST_SAMPLES,
      Math.max(LEAST_SAMPLES, Math.ceil((laurent.capacity * length) / 2)),
    );
    const generator = (): DenseMatrix => faberHessenberg(laurent, cycles).times(direction);
    if (forced) return forced(generator(), count);
    const key = `${length} ${cycles.join()}`;
    const known = this.known.get(key);
    if (known) return known;
    const propagator = generator()
      .shifted(this.shift.neg())
      .times(length / count)
      .exponential();
    const states = [Vector.unit(propagator.rows, 0)];
    for (let k = 0; k < count; k++) states.push(propagator.apply(states[k]));
    if (!this.known.has(`${length} ${cycles[0]}`)) this.known.clear();
    this.known.set(key, states);
    return states;
  }

  /** The residual at the end alone can be tiny while the answer is wrong, so it is integrated. */
  private judge(
    request: Request,
    states: readonly Vector[],
    norms: readonly number[],
    size: number,
  ): Omit<FaberStep, 'value'> {
    const { length, forced, share, floor } = request;
    const { laurent, enclosure } = this.flow;
    const [degree, count] = [norms.length - 1, states.length - 1];
    const residuals = states.map((x) => laurent.capacity * x.at(degree - 1).abs() * norms[degree]);
    const growth = (this.growth - (forced ? 0 : this.shift.re)) * length;
    const weighted = residuals.map((residual, k) => residual * Math.exp(growth * (1 - k / count)));
    const integral = weighted.reduce(
      (sum, term) => sum + term,
      -(weighted[0] + weighted[count]) / 2,
    );
    const isResolved = laurent.capacity * length <= 2 * count && !Number.isNaN(integral);
    const truncation = isResolved ? (integral * length) / count : Infinity;
    const bulk = largest(
      [0.25, 0.5, 0.75, 1].map((part) =>
        states[Math.round(part * count)]
          .toArray()
          .reduce((sum, x, j) => sum + x.abs() * norms[j], 0),
      ),
    );
    const rounding = ROUNDOFF * (4 + enclosure.norm * length) * bulk;
    const isAccurate = truncation <= Math.max(share * size, floor, (EPSILON / 8) * bulk);
    return { truncation, rounding, cancellation: bulk / size, isAccurate, norms, residuals };
  }
}
