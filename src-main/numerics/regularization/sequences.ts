/**
 * Sequences of ever less regularized solutions of Ax = b (Brezinski, Novati and Redivo-Zaglia,
 * "A rational Arnoldi approach for ill-conditioned linear systems", 2010).
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { checkBudget } from '../krylov/problem.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { Pencil } from '../solvers/pencil.js';
import { enclose } from '../spectral/enclosure.js';

export interface Regularized {
  readonly x: Vector;
  readonly lambda: number;
}

export type Sequence = Generator<Regularized, void, void>;

/** Successive parameters of Tikhonov's method have this ratio. */
const TIKHONOV_RATIO = 10 ** -0.75;

/** The system, and the factors and products that the sequences share. Its owner calls `free`. */
export class System {
  private readonly owner = new Owner();
  private readonly pencils: Pencil[] = [];
  private adjointMatrix: SparseMatrix | undefined;

  constructor(
    readonly matrix: SparseMatrix,
    readonly b: Vector,
    private readonly memory: number,
  ) {}

  get adjoint(): SparseMatrix {
    return (this.adjointMatrix ??= this.owner.hold(this.matrix.adjoint()));
  }

  get work(): { solves: number; factorizations: number } {
    const total = (key: 'solves' | 'factorizations'): number =>
      this.pencils.reduce((sum, { work }) => sum + work[key], 0);
    return { solves: total('solves'), factorizations: total('factorizations') };
  }

  /** Solves with matrix + λ·mass, and throws `failure` if that is singular. */
  inverseOf(
    matrix: SparseMatrix,
    failure: (lambda: number) => InputError,
    mass?: SparseMatrix,
  ): (right: Vector, lambda?: number) => Vector {
    const { memory } = this;
    const { isHermitian } = enclose(matrix);
    const pencil = this.owner.hold(
      new Pencil(matrix, { mass, isHermitian, memory, factorizations: 1 }),
    );
    this.pencils.push(pencil);
    checkBudget('regularize', pencil.forecast().peakBytes, memory, 'or use a smaller matrix');
    return (right, lambda = 0) => {
      const shift = new Complex(0 - lambda);
      pencil.expect([shift]);
      const solution = pencil.solve(shift, new DenseMatrix(right.length, right));
      if (solution) return solution.entries;
      throw failure(lambda);
    };
  }

  /** Solves with AᴴA + λG, where G = HᴴH, and with G itself. */
  normalEquations(penalty: SparseMatrix): {
    gram: SparseMatrix;
    solve: (right: Vector, lambda: number) => Vector;
    solveGram: (right: Vector) => Vector;
  } {
    const turned = this.owner.hold(penalty.adjoint());
    const gram = this.owner.hold(turned.times(penalty));
    const normal = this.owner.hold(this.adjoint.times(this.matrix));
    // G has the square of the condition number of H, so a square H is inverted twice instead.
    const factors = penalty.rows === penalty.columns ? [turned, penalty] : [gram];
    return {
      gram,
      solve: this.inverseOf(normal, singularShift, gram),
      solveGram: (right) =>
        factors.reduce((x, factor) => this.inverseOf(factor, singularPenalty)(x), right),
    };
  }

  free(): void {
    this.owner.free();
  }
}

function singularShift(lambda: number): InputError {
  return new InputError(
    'regularize/singular',
    `With λ = ${formatNumber(lambda)} the regularized matrix is singular. Give a larger "lambda".`,
    ['lambda'],
  );
}

function singularPenalty(): InputError {
  return new InputError(
    'regularize/singular-penalty',
    'HᴴH is singular. Give a penalty matrix with independent columns, or use the method tikhonov.',
    ['penalty'],
  );
}

/** f(Z)·start with f(z) = z/(1 − λz), by Arnoldi on Z. */
function* arnoldiSequence(apply: (v: Vector) => Vector, start: Vector, lambda: number): Sequence {
  const process = new ArnoldiProcess({ rows: start.length, apply }, start.complex);
  try {
    const norm = process.start(start);
    do {
      process.expand();
      const h = process.hessenberg();
      const y = h
        .times(-lambda)
        .shifted(Complex.ONE)
        .solve(new DenseMatrix(h.rows, h.column(0)));
      if (!Number.isFinite(y.entries.norm())) return;
      yield { x: process.combine(y.entries.times(norm)), lambda };
    } while (!process.isInvariant());
  } finally {
    process.free();
  }
}

export function ra(system: System, lambda: number): Sequence {
  const { matrix, b } = system;
  const solve = system.inverseOf(matrix, singularShift);
  return arnoldiSequence((v) => solve(v, lambda), b.widened(matrix.complex), lambda);
}

export function* rat(system: System, lambda: number, penalty: SparseMatrix): Sequence {
  const { gram, solve, solveGram } = system.normalEquations(penalty);
  const start = solveGram(system.adjoint.apply(system.b));
  if (start.norm() === 0) yield { x: start, lambda };
  else yield* arnoldiSequence((v) => solve(gram.apply(v), lambda), start, lambda);
}

export function* riley(system: System, lambda: number): Sequence {
  const solve = system.inverseOf(system.matrix, singularShift);
  for (let x = Vector.zeros(system.b.length); ;) {
    x = solve(system.b.plus(x, new Complex(lambda)), lambda);
    yield { x, lambda };
  }
}

/** One solution for each parameter, from `first` down to `last`. */
export function* tikhonov(
  system: System,
  [first, last]: readonly number[],
  penalty: SparseMatrix,
): Sequence {
  const { solve } = system.normalEquations(penalty);
  const right = system.adjoint.apply(system.b);
  for (let lambda = first; lambda >= last; lambda *= TIKHONOV_RATIO)
    yield { x: solve(right, lambda), lambda };
}

export function* lu(system: System): Sequence {
  const failure = (): InputError =>
    new InputError(
      'matrix/singular',
      'The matrix is singular, so LU has no answer. Use the method auto.',
      ['method'],
    );
  yield { x: system.inverseOf(system.matrix, failure)(system.b), lambda: 0 };
}
