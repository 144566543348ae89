/** What every method for My′ = −Ay + Σ rᵢ(t)bᵢ is given, and what it returns. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import type { LinearMap } from '../linalg/operator.js';
import { checkMass } from '../krylov/mass.js';
import type { Action, Settings } from '../krylov/problem.js';
import { DenseMatrix } from '../linalg/dense.js';
import { checkSquare } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { MatrixOperator, singularMass } from '../rational-krylov/operator.js';
import { smallest } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import { enclose, type Enclosure } from '../spectral/enclosure.js';
import { relayed, type Progress, type Task } from '../task.js';
import type { Signal } from './signal.js';

export interface Term {
  readonly signal: Signal;
  readonly vector: Vector;
}

export interface Equation {
  readonly matrix: SparseMatrix;
  readonly mass?: SparseMatrix;
  readonly forcing: readonly Term[];
}

type Work = Required<Pick<Action, 'products' | 'solves' | 'factorizations'>>;

export type Goal = Pick<Settings, 'tolerance' | 'absoluteTolerance' | 'memory' | 'maxProducts'>;

/** The equation as y′ = −By + Σ rᵢ(t)cᵢ, with B = M⁻¹A. It counts all work, and its owner frees it. */
export class System {
  readonly matrix: SparseMatrix;
  readonly mass: SparseMatrix | undefined;
  readonly enclosure: Enclosure;
  readonly operator: MatrixOperator;
  /** B, as the Arnoldi process takes it. */
  readonly map: LinearMap;
  products = 0;
  private readonly given: readonly Term[];
  private solved: readonly Term[] | undefined;
  private rowSums: (Float64Array | undefined)[] | undefined;

  constructor({ matrix, mass, forcing }: Equation, memory: number) {
    checkSquare(matrix, 'matrix');
    if (mass) checkMass(matrix, mass);
    [this.matrix, this.mass, this.enclosure] = [matrix, mass, enclose(matrix)];
    this.operator = new MatrixOperator(matrix, this.enclosure, { mass, memory, factorizations: 1 });
    this.map = mass ? { rows: matrix.rows, apply: (v) => this.operator.apply(v) } : matrix;
    this.given = forcing.filter(({ vector }) => vector.norm() > 0);
  }

  /** The terms rᵢ(t)cᵢ, without those that vanish. */
  get forcing(): readonly Term[] {
    const { operator, mass, given } = this;
    if (this.solved || !mass) return this.solved ?? given;
    if (operator.isSingularAt(INFINITY)) throw singularMass();
    this.solved = given.map(({ signal, vector }) => {
      const solution = operator.pencil.solve(INFINITY, new DenseMatrix(vector.length, vector));
      if (!solution) throw singularMass();
      return { signal, vector: solution.entries };
    });
    return this.solved;
  }

  get work(): Work {
    const { work, iterative } = this.operator.pencil;
    return { products: this.products + iterative.products, ...work };
  }

  /** Adds work that was done elsewhere. */
  count({ products, solves = 0, factorizations = 0 }: Pick<Action, keyof Work>): void {
    const { work } = this.operator.pencil;
    this.products += products;
    work.solves += solves;
    work.factorizations += factorizations;
  }

  /** Takes the work since an earlier reading off the count, and returns it. */
  discountSince(before: Work): Work {
    const now = this.work;
    const [products, solves, factorizations] = (
      ['products', 'solves', 'factorizations'] as const
    ).map((name) => now[name] - before[name]);
    this.count({ products: -products, solves: -solves, factorizations: -factorizations });
    return { products, solves, factorizations };
  }

  /** B·vector. */
  apply(vector: Vector): Vector {
    this.products++;
    return this.operator.apply(vector);
  }

  /** Σ rᵢ(t)cᵢ. At a jump it is the value after it, unless `before` is set. */
  forcingAt(time: number, before = false): Vector {
    return this.forcing.reduce(
      (sum, { signal, vector }) => sum.plus(vector, signal.at(time, before)),
      Vector.zeros(this.matrix.rows),
    );
  }

  /** The first time after this at which a signal is not smooth, or infinity. */
  nextBreak(time: number): number {
    return smallest(this.given.map(({ signal }) => signal.nextBreak(time)));
  }

  /** Whether a solution from this start can be complex. */
  isComplex(initial: Vector): boolean {
    const isComplex = ({ signal, vector }: Term): boolean =>
      vector.complex || signal.pieces.some(({ polynomial }) => Vector.of(polynomial).complex);
    return initial.complex || this.operator.complex || this.given.some(isComplex);
  }

  /** About ‖|B|·|v|‖/‖v‖, from the rows of A and M. Rounding moves an eigenvalue by ε times it. */
  stiffnessAlong({ data, complex }: Vector): number {
    this.rowSums ??= [this.matrix, this.mass].map((matrix) => matrix && rowSumsOf(matrix));
    const [stiff, heavy] = this.rowSums.map((sums) => {
      let total = 0;
      for (let k = 0; k < data.length; k++)
        total += (sums?.[complex ? k >> 1 : k] ?? 1) * data[k] ** 2;
      return total;
    });
    return stiff / heavy || 0;
  }

  progress(method: string, more: Pick<Progress, 'error' | 'fraction'> = {}): Progress {
    return { method, ...this.work, ...more };
  }

  free(): void {
    this.operator.free();
  }
}

function rowSumsOf(matrix: SparseMatrix): Float64Array {
  const { starts, values } = matrix.compressedRows();
  const width = matrix.complex ? 2 : 1;
  const sums = new Float64Array(matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = width * starts[row]; k < width * starts[row + 1]; k++)
      sums[row] += Math.abs(values[k]);
  }
  return sums;
}

/** Is told of each step that a run tries. */
export interface StepObserver {
  add(time: number, size: number, isAccepted: boolean): void;
}

export interface Problem
  extends
    Goal,
    Pick<Settings, 'step' | 'degree' | 'maxDimension' | 'smallExponential' | 'padeDegree'> {
  readonly system: System;
  readonly initial: Vector;
  /** Positive, distinct and ascending. */
  readonly times: readonly number[];
  /** Shift-and-invert: the h of M + hA. */
  readonly shift?: number;
  /** ARN4: the absolute error of one step, in the maximum norm. */
  readonly localTolerance?: number;
  readonly maxStep?: number;
  readonly firstStep?: number;
  /** Krylov steps: the paper's approach to the forcing, and the rule on each of so many panels. */
  readonly approach?: 'one-basis' | 'two-bases';
  readonly quadrature?: 'gauss' | 'newton-cotes';
  readonly nodes?: number;
  readonly panels?: number;
  /** Each run through time asks for an observer of its own. */
  readonly observe?: (method: string) => StepObserver;
}

/** The values at the times of the problem, with an absolute error for each. */
export interface Evolution extends Omit<
  Action,
  'products' | 'solves' | 'factorizations' | 'space'
> {
  /** Set if the errors leave out fast oscillations, which only a space of this dimension would show. */
  readonly revealingSize?: number;
  /** Of the last Krylov basis. */
  readonly ritzValues?: readonly Complex[];
}

export function endOf({ times }: Pick<Problem, 'times'>): number {
  return times[times.length - 1];
}

export function overflow(time: number): InputError {
  return new InputError(
    'evolution/overflow',
    `The solution overflows by t = ${formatNumber(time)}. Check the sign of the matrix, since the equation is My′ = −Ay + forcing, or shorten the time.`,
    ['matrix'],
  );
}

/** A task that serves another, whose errors do not belong in the history of the answer. */
export function aside<T>(task: Task<T>): Task<T> {
  return relayed(task, (report) => ({ ...report, error: undefined }));
}
