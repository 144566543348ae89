/** B = M⁻¹A as rational Krylov methods use it. Without a mass matrix, B is A. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { INFINITY, isSameShift, Pencil } from '../solvers/pencil.js';
import { enclose, type Enclosure, type Interval } from '../spectral/enclosure.js';

export interface Operator {
  readonly pencil: Pencil;
  readonly order: number;
  readonly complex: boolean;
  /** About ‖B‖. */
  readonly scale: number;
  /** Present if A is Hermitian and M positive definite. B is then projected through these two. */
  readonly hermitian?: {
    readonly stiffness: (vector: Vector) => Vector;
    readonly mass?: (vector: Vector) => Vector;
  };
  apply(vector: Vector): Vector;
  /** (B − pole)⁻¹·block, with the pole that was used: one on an eigenvalue is moved. */
  resolve(pole: Complex, block: DenseMatrix): { pole: Complex; solution: DenseMatrix };
  /** Announces the poles to come. */
  expect(poles: readonly Complex[]): void;
  /** Removes from a vector what only rounding can have put there. */
  readonly purify?: (vector: Vector) => Vector;
}

/** A pole on an eigenvalue is moved by this share of the norm. */
const NUDGE = 1e-8;
const MAX_NUDGES = 4;
/** Lumping a mass matrix to its diagonal lowers the largest eigenvalue by less than this. */
const LUMPING = 4;
/** The factors may take this share of the memory. The basis takes the rest. */
export const FACTOR_SHARE = 0.7;

export interface OperatorOptions {
  readonly mass?: SparseMatrix;
  readonly memory: number;
  /** How many are expected. */
  readonly factorizations: number;
}

export class MatrixOperator implements Operator {
  readonly pencil: Pencil;
  readonly order: number;
  readonly complex: boolean;
  readonly scale: number;
  readonly hermitian: Operator['hermitian'];
  /** Holds the real parts of the eigenvalues. With a mass matrix it is only a guess. */
  readonly range: Interval;
  private readonly mass: SparseMatrix | undefined;
  private readonly massNorm: number;
  private readonly moves: { readonly from: Complex; readonly to: Complex }[] = [];

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly enclosure: Enclosure,
    { mass, memory, factorizations }: OperatorOptions,
  ) {
    const massEnclosure = mass && enclose(mass);
    const isHermitian = enclosure.isHermitian && (massEnclosure?.isHermitian ?? true);
    this.pencil = new Pencil(matrix, {
      mass,
      isHermitian,
      memory: FACTOR_SHARE * memory,
      factorizations,
    });
    [this.mass, this.massNorm] = [mass, massEnclosure?.norm ?? 1];
    this.order = matrix.rows;
    this.complex = matrix.complex || (mass?.complex ?? false);
    const stretch = mass ? stretchOf(matrix, mass, enclosure.norm, this.massNorm) : 1;
    this.scale = stretch * enclosure.norm;
    this.range = [stretch * enclosure.real[0], stretch * enclosure.real[1]];
    const isDefinite = !mass || (isHermitian && this.pencil.solver(INFINITY)?.negatives() === 0);
    if (isHermitian && isDefinite)
      this.hermitian = { stiffness: matrix.apply.bind(matrix), mass: mass?.apply.bind(mass) };
  }

  get hasMass(): boolean {
    return this.mass !== undefined;
  }

  /** Whether A − shift·M, or for an infinite shift M, is singular to working precision. */
  isSingularAt(shift: Complex): boolean {
    return !this.solved(shift, new DenseMatrix(this.order, Vector.random(this.order, 2)));
  }

  apply(vector: Vector): Vector {
    const product = this.matrix.apply(vector);
    if (!this.mass) return product;
    const solution = this.pencil.solve(INFINITY, new DenseMatrix(this.order, product));
    if (!solution) throw singularMass();
    return solution.entries;
  }

  resolve(wanted: Complex, block: DenseMatrix): { pole: Complex; solution: DenseMatrix } {
    const right = this.mass?.multiply(block) ?? block;
    let pole = this.moved(wanted);
    for (let nudges = 1; nudges <= MAX_NUDGES; nudges++) {
      const solution = this.solved(pole, right);
      if (solution) return { pole, solution };
      const outward = this.range[0] + this.range[1] < 0 ? 1 : -1;
      pole = wanted.shift(outward * NUDGE * nudges ** 4 * this.scale);
      this.moves.unshift({ from: wanted, to: pole });
      this.pencil.warnings.add(
        `The pole ${formatComplex(wanted)} is an eigenvalue to working precision, so it was moved to ${formatComplex(pole)}.`,
      );
    }
    throw new InputError(
      'poles/singular',
      `The matrix is singular to working precision at the pole ${formatComplex(wanted)} and around it. Choose a pole farther from the spectrum.`,
      ['method'],
    );
  }

  expect(poles: readonly Complex[]): void {
    this.pencil.expect(poles.filter(({ isFinite }) => isFinite).map((pole) => this.moved(pole)));
  }

  free(): void {
    this.pencil.free();
  }

  private moved(pole: Complex): Complex {
    return this.moves.find(({ from }) => isSameShift(from, pole))?.to ?? pole;
  }

  /** Nothing if the solution is so large that the matrix is singular to rounding. */
  private solved(shift: Complex, right: DenseMatrix): DenseMatrix | undefined {
    const norm = shift.isFinite ? this.enclosure.norm + shift.abs() * this.massNorm : this.massNorm;
    const solution = this.pencil.solve(shift, right);
    const isRegular = solution && EPSILON * norm * solution.entries.norm() <= right.entries.norm();
    return isRegular ? solution : undefined;
  }
}

/** About ‖M⁻¹A‖/‖A‖, from the diagonals. */
function stretchOf(
  matrix: SparseMatrix,
  mass: SparseMatrix,
  norm: number,
  massNorm: number,
): number {
  const [stiff, heavy] = [matrix.diagonal(), mass.diagonal()];
  const ratios = Float64Array.from({ length: matrix.rows }, (_, i) =>
    heavy.at(i).isZero ? 0 : stiff.at(i).abs() / heavy.at(i).abs(),
  );
  return LUMPING * Math.max((2 * largest(ratios)) / norm || 0, 1 / massNorm);
}

export function singularMass(): InputError {
  return new InputError(
    'mass/singular',
    'The mass matrix is singular to working precision, so M⁻¹A does not exist. Remove the unknowns that have no mass.',
    ['mass'],
  );
}
