/** The diagonal of a rational function of a matrix, by one selected inversion for each pole. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatBytes } from '../format.js';
import { identityMatrix } from '../linalg/generators.js';
import { native } from '../linalg/native.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import type { Fractions } from '../rational/fractions.js';
import { EPSILON, largest } from '../rounding.js';
import { Pencil } from '../solvers/pencil.js';
import type { Task } from '../task.js';
import type { Enclosure } from './enclosure.js';

/** The relative error of an inverse has been seen to be this many times its residual. */
const RESIDUAL_SAFETY = 10;
/** Pivoting cannot improve on this residual. */
const CLEAN_RESIDUAL = 1e-13;
/** Multiplying the matrix by this changes every rounding error. */
const TWIN_SCALE = 1.1;
const TWIN_SAFETY = 3;
/** An inversion takes this many times as long as the factorization that it starts with. */
const INVERSION_TIME = 3;
/** Its fronts need this many times the workspace of the factorization. */
const INVERSION_WORKSPACE = 2;

export interface Inverse {
  readonly diagonal: Vector;
  readonly residual: number;
  readonly isPivoted: boolean;
}

export interface Precision {
  /** The relative error that rounding may cause in one inverse. */
  readonly share: number;
  /** From a pole to the spectrum, or 0 if that is not known. */
  readonly distance: (pole: Complex) => number;
}

export interface RationalDiagonal {
  readonly diagonal: Vector;
  /** Of the inverse at each pole. */
  readonly traces: readonly Complex[];
  /** Estimates of what rounding did to the worst entry, and to the 2-norm. */
  readonly rounding: { readonly entry: number; readonly norm: number };
}

export class SingularShift extends Error {
  constructor(readonly shift: Complex) {
    super('The shifted matrix is singular.');
  }
}

function largestEntry({ data, complex }: Vector): number {
  let most = 0;
  for (const part of data) most = Math.max(most, Math.abs(part));
  return complex ? Math.SQRT2 * most : most;
}

/** With a mass matrix M, the function is one of M⁻¹A, and the diagonal that of its Hermitian part. */
export class Resolvents {
  readonly pencil: Pencil;
  /** The worst residual of an inverse that was used, and how many of them needed pivoting. */
  readonly checks = { residual: 0, pivoted: 0 };
  private readonly owner = new Owner();
  private readonly mass: SparseMatrix;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly enclosure: Enclosure,
    private readonly options: {
      readonly mass?: SparseMatrix;
      readonly memory: number;
      readonly poles: number;
    },
  ) {
    const { mass, memory, poles } = options;
    this.mass = mass ?? this.owner.hold(identityMatrix(matrix.rows));
    const { isHermitian } = enclosure;
    const factorizations = INVERSION_TIME * poles;
    this.pencil = this.owner.hold(
      new Pencil(matrix, { mass: this.mass, isHermitian, memory, factorizations }),
    );
  }

  /** In rough nanoseconds, and infinite if the work would not fit in memory. */
  timeFor(poles: number, pole = Complex.I): number {
    return this.capacity(pole) === 0
      ? Infinity
      : poles * INVERSION_TIME * this.pencil.forecast(pole).factorTime;
  }

  requireRoom(remedy: string, pole = Complex.I): void {
    if (this.capacity(pole) > 0) return;
    throw new InputError(
      'memory/over-budget',
      `Selected inversion would need ${formatBytes(this.bytesFor(pole))}, and the budget is ${formatBytes(this.options.memory)}. Raise the memory limit, or ${remedy}.`,
      ['method'],
    );
  }

  /** Throws `SingularShift` for a pole that is an eigenvalue to working precision. */
  *apply(fractions: Fractions, precision: Precision, method: string): Task<RationalDiagonal> {
    const { terms, polynomial, isRealPart } = fractions;
    let diagonal = Vector.ones(this.matrix.rows).times(polynomial.at(0) ?? 0);
    if (polynomial.length > 1) diagonal = diagonal.plus(this.matrix.diagonal(), polynomial[1]);
    const rounding = { entry: EPSILON * largestEntry(diagonal), norm: EPSILON * diagonal.norm() };
    const traces: Complex[] = [];
    const room = -largest(terms.map(({ pole }) => -this.capacity(pole)));
    const width = Math.max(1, Math.min(room, native.threadCount()));
    for (let first = 0; first < terms.length; first += width) {
      yield { method, products: 0, ...this.pencil.work, fraction: first / terms.length };
      const batch = terms.slice(first, first + width);
      const inverses = this.invert(
        batch.map(({ pole }) => pole),
        false,
      );
      batch.forEach(({ pole, residue }, k) => {
        const { values, share } = this.verified(pole, inverses[k], precision);
        diagonal = diagonal.plus(values, residue);
        traces.push(values.sum());
        rounding.entry += share * residue.abs() * largestEntry(values);
        rounding.norm += share * residue.abs() * values.norm();
      });
    }
    return { diagonal: isRealPart ? diagonal.realPart() : diagonal, traces, rounding };
  }

  /** The inverses of scale·(A − pole·M), side by side. A zero pivot gives nothing. */
  invert(poles: readonly Complex[], pivot: boolean, scale = 1): (Inverse | undefined)[] {
    const owner = new Owner();
    try {
      const matrices = poles.map((pole) => {
        const shifted = owner.hold(this.matrix.plus(this.mass, pole.neg()));
        return scale === 1 ? shifted : owner.hold(shifted.plus(shifted, new Complex(scale - 1)));
      });
      const found = this.pencil.analysis.handle.invert(
        matrices.map(({ handle }) => handle),
        poles.map(({ im }) => this.enclosure.isHermitian && im === 0),
        pivot,
        this.mass.handle,
      );
      this.pencil.work.factorizations += poles.length;
      return found.map((inverse, k) =>
        inverse
          ? { ...inverse, diagonal: new Vector(inverse.diagonal, matrices[k].complex) }
          : undefined,
      );
    } finally {
      owner.free();
    }
  }

  free(): void {
    this.owner.free();
  }

  /** Pivots if the residual calls for it, and measures the error if the pole is near the spectrum. */
  private verified(
    pole: Complex,
    first: Inverse | undefined,
    precision: Precision,
  ): { values: Vector; share: number } {
    let inverse = first;
    const limit = Math.max(CLEAN_RESIDUAL, precision.share / RESIDUAL_SAFETY);
    if (!inverse || (!inverse.isPivoted && inverse.residual > limit && this.capacity(pole) > 1)) {
      const [pivoted] = this.invert([pole], true);
      if (!inverse || (pivoted && pivoted.residual < inverse.residual)) inverse = pivoted;
      if (inverse !== first) this.checks.pivoted++;
    }
    if (!inverse || !Number.isFinite(inverse.diagonal.norm())) throw new SingularShift(pole);
    const { diagonal, residual, isPivoted } = inverse;
    let sensitivity = (EPSILON * this.enclosure.norm) / precision.distance(pole);
    if (!(sensitivity <= precision.share)) {
      const twin = this.invert([pole], isPivoted, TWIN_SCALE)[0]?.diagonal.times(TWIN_SCALE);
      const change = twin ? twin.minus(diagonal).norm() : Infinity;
      sensitivity = change === 0 ? 0 : (TWIN_SAFETY * change) / diagonal.norm();
    }
    this.checks.residual = Math.max(this.checks.residual, residual);
    return { values: diagonal, share: EPSILON + sensitivity + RESIDUAL_SAFETY * residual };
  }

  private bytesFor(pole: Complex): number {
    const { bytes, peakBytes } = this.pencil.forecast(pole);
    return bytes + INVERSION_WORKSPACE * (peakBytes - bytes) + 48 * this.matrix.entries;
  }

  private capacity(pole: Complex): number {
    return Math.floor(this.options.memory / this.bytesFor(pole));
  }
}
