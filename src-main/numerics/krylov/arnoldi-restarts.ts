/**
 * Arnoldi for any analytic function, restarted as in Eiermann and Ernst, "A restarted Krylov
 * subspace method for the evaluation of matrix functions", 2006. Only one cycle's basis is kept,
 * while the Hessenberg matrices of all cycles are chained into one.
 */
import { Complex } from '../complex.js';
import { GeneralMatrix, roundingError, routesFor, type Route } from '../dense/general.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import { ritzValues, sampledRemainder, samplePoints, type RitzValue } from './arnoldi-error.js';
import { ArnoldiProcess } from './arnoldi-process.js';
import {
  allowedError,
  misfit,
  relativeError,
  type Action,
  type MapProblem,
  type Stop,
} from './problem.js';

const METHOD = 'arnoldi';
/** Each check costs the cube of the number of steps so far. */
export const MAX_RESTARTED_STEPS = 1500;
const CHECK_GROWTH = 1.25;
/** A Ritz value with so small a residual is an eigenvalue to working precision. */
const SETTLED_RESIDUAL = 1e-12;

interface Cycle {
  readonly hessenberg: DenseMatrix;
  readonly residualNorm: number;
}

/** The chained Hessenberg matrix of the cycles so far. */
class Chain {
  readonly hessenberg: DenseMatrix;
  readonly residualNorm: number;
  /** With the latest cycle first it is block upper triangular, and its Schur form is cheap. */
  readonly reversed: GeneralMatrix;
  private readonly sizes: number[];

  constructor(cycles: readonly Cycle[]) {
    this.sizes = cycles.map(({ hessenberg }) => hessenberg.rows);
    const order = this.sizes.reduce((sum, size) => sum + size);
    const [forward, backward] = [0, 1].map(() =>
      DenseMatrix.zeros(order, order, cycles[0].hessenberg.complex),
    );
    let start = 0;
    for (const [index, { hessenberg, residualNorm }] of cycles.entries()) {
      const end = start + hessenberg.rows;
      forward.place(start, start, hessenberg);
      backward.place(order - end, order - end, hessenberg);
      if (end < order) {
        forward.set(end, end - 1, new Complex(residualNorm));
        backward.set(
          order - end - this.sizes[index + 1],
          order - start - 1,
          new Complex(residualNorm),
        );
      }
      start = end;
    }
    this.hessenberg = forward;
    this.residualNorm = cycles[cycles.length - 1].residualNorm;
    this.reversed = new GeneralMatrix(backward);
  }

  /** f(H)·e_1, or nothing if it is not finite. */
  apply(f: ScalarFunction, routes: readonly Route[], matrix = this.reversed): Vector | undefined {
    const order = this.hessenberg.rows;
    for (const route of routes) {
      const value = matrix.apply(f, Vector.unit(order, order - this.sizes[0]), route);
      if (!value) continue;
      const blocks: Vector[] = [];
      let end = order;
      for (const size of this.sizes) {
        blocks.push(value.view(end - size, end));
        end -= size;
      }
      return Vector.join(blocks);
    }
    return undefined;
  }

  /** The rounding error of `coefficients`, which stand for f(H)·e_1. */
  rounding(f: ScalarFunction, routes: readonly Route[], coefficients: Vector): number {
    const twins = [this.reversed.jittered(1)];
    const measured = roundingError(coefficients, twins, (twin) => this.apply(f, routes, twin));
    return measured + EPSILON * Math.sqrt(coefficients.length) * coefficients.norm();
  }
}

/** The approximation of one function, for ‖b‖ = 1. */
class Iterate {
  /** The sum over the finished cycles, and the coefficients that went into it. */
  private sum: Vector | undefined;
  private used = Vector.zeros(0);
  private coefficients = Vector.zeros(0);
  private lastChange = Infinity;
  private routes: readonly Route[];
  error = Infinity;
  norm = 0;
  isAtFloor = false;

  constructor(
    readonly f: ScalarFunction,
    private readonly problem: MapProblem,
    private readonly scale: number,
  ) {
    this.routes = routesFor(f);
  }

  get isConverged(): boolean {
    return this.error <= this.allowed;
  }

  private get allowed(): number {
    return allowedError(this.problem, this.scale * this.norm) / this.scale;
  }

  update(chain: Chain, process: ArnoldiProcess, ritz: readonly RitzValue[], isLast: boolean): void {
    const { f } = this;
    const fresh = chain.apply(f, this.routes);
    if (!fresh) {
      // A Ritz value may hit a pole by chance, but then the basis must be able to grow past it.
      const isSettled = ({ value, residual }: RitzValue): boolean =>
        residual <= SETTLED_RESIDUAL * this.problem.enclosure.norm && !f.value(value).isFinite;
      if (isLast || ritz.some(isSettled)) throw chain.reversed.failure(f);
      this.error = Infinity;
      return;
    }
    const coefficients = Vector.join([this.used, fresh.view(this.used.length)]);
    const change = coefficients.minus(this.coefficients.padded(coefficients.length)).norm();
    this.coefficients = coefficients;
    this.norm = this.sum ? this.value(process).norm() : coefficients.norm();

    const isExact = process.size === this.problem.matrix.rows;
    const points = samplePoints(
      f,
      ritz,
      this.problem.enclosure,
      process.isInvariant() ? Infinity : coefficients.length,
    );
    const remainder = isExact
      ? 0
      : sampledRemainder(f, chain.hessenberg, chain.residualNorm, fresh, points);
    // The changes to come are taken to shrink geometrically, and by no more than half each.
    const ratio = Math.min(0.95, Math.max(0.5, change / this.lastChange || 0));
    const toCome = process.isInvariant() ? 0 : (change * ratio) / (1 - ratio);
    this.lastChange = change;
    this.error = Math.max(remainder, toCome);
    if (remainder > this.allowed && !process.isInvariant() && !isLast) return;

    const rounding = chain.rounding(f, this.routes, coefficients);
    this.error += rounding;
    this.isAtFloor = Math.max(remainder, change) <= rounding;
    if (rounding > this.allowed && this.changeRoute(chain, rounding))
      this.update(chain, process, ritz, isLast);
  }

  /** Turns to the other way of evaluating f, if that is much more accurate. */
  private changeRoute(chain: Chain, rounding: number): boolean {
    const others = this.routes.slice(1);
    const value = chain.apply(this.f, others);
    if (!value || !(chain.rounding(this.f, others, value) < rounding / 2)) return false;
    this.routes = others;
    return true;
  }

  value(process: ArnoldiProcess): Vector {
    const latest = process.combine(this.coefficients.view(this.used.length));
    return this.sum ? this.sum.plus(latest) : latest;
  }

  finishCycle(process: ArnoldiProcess): void {
    this.sum = this.value(process);
    this.used = this.coefficients;
  }
}

export function* restartedArnoldi(problem: MapProblem, basisSize: number): Task<Action> {
  if ((problem.degree ?? 0) > MAX_RESTARTED_STEPS)
    throw misfit(METHOD, `it takes at most ${MAX_RESTARTED_STEPS} steps`, 'Lower the degree.');
  const limit = problem.degree ?? Math.min(problem.maxProducts, MAX_RESTARTED_STEPS);
  const process = new ArnoldiProcess(problem.matrix, problem.vector.complex);
  try {
    const scale = process.start(problem.vector);
    const iterates = problem.functions.map((f) => new Iterate(f, problem, scale));
    const cycles: Cycle[] = [];
    for (let products = 1, nextCheck = 1; ; products++) {
      process.expand();
      const isLast = process.isInvariant() || products === limit;
      const isFull = process.size === basisSize;
      if (products < nextCheck && !isLast && !isFull) {
        yield { method: METHOD, products };
        continue;
      }
      nextCheck = Math.ceil(CHECK_GROWTH * products) + 1;
      const cycle = { hessenberg: process.hessenberg(), residualNorm: process.residualNorm };
      const chain = new Chain([...cycles, cycle]);
      const ritz = ritzValues(process);
      for (const iterate of iterates) iterate.update(chain, process, ritz, isLast || isFull);
      yield {
        method: METHOD,
        products,
        error: largest(iterates.map(({ error, norm }) => relativeError(error, norm))),
      };

      const stop = reasonToStop(problem, process, iterates, products === limit);
      if (stop) {
        const values = iterates.map((iterate) => iterate.value(process).times(scale));
        const errors = iterates.map(({ error }) => scale * error);
        return {
          method: METHOD,
          stop,
          values,
          errors,
          errorKind: 'estimate',
          products,
          warnings: [...chain.reversed.warnings],
        };
      }
      if (isFull) {
        for (const iterate of iterates) iterate.finishCycle(process);
        cycles.push(cycle);
        process.restart();
        nextCheck = Infinity;
      }
    }
  } finally {
    process.free();
  }
}

function reasonToStop(
  problem: MapProblem,
  process: ArnoldiProcess,
  iterates: readonly Iterate[],
  isAtLimit: boolean,
): Stop | undefined {
  if (process.isInvariant()) return 'invariant-subspace';
  if (problem.degree !== undefined) return isAtLimit ? 'fixed-degree' : undefined;
  if (iterates.every(({ isConverged }) => isConverged)) return 'converged';
  if (iterates.every(({ isConverged, isAtFloor }) => isConverged || isAtFloor))
    return 'rounding-floor';
  return isAtLimit ? 'step-limit' : undefined;
}
