/** The Faber polynomials of ψ(w) = cw + c_0 + c_1/w + …, scaled so that F_n(ψ(w)) is near wⁿ. */
import { Complex } from '../complex.js';
import { Expansion } from '../krylov/expansion.js';
import { eigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { diagonalMatrix } from '../linalg/generators.js';
import { native } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Sums } from '../linalg/sums.js';
import { Vector } from '../linalg/vector.js';
import { addPolynomials, type Polynomial } from '../polynomial/monomial.js';
import type { Task } from '../task.js';
import type { Laurent } from './map.js';

/** So many points at a time keep the vectors of the recurrence small. */
const POINTS_PER_BATCH = 2048;

/** The h_k in z·F_n = c·F_{n+1} + Σ h_k·F_{n−k}. */
export function recurrenceAt({ terms }: Laurent, n: number): Complex[] {
  return terms.slice(0, n + 1).map((term, k) => (k === n ? term.scale(n + 1) : term));
}

/** The H in z·[F_0 … F_{m−1}] = [F_0 … F_{m−1}]·H + c·F_m·e_mᵀ, begun anew for each length. */
export function faberHessenberg(laurent: Laurent, lengths: readonly number[]): DenseMatrix {
  const degrees = lengths.flatMap((length) => [...Array(length).keys()]);
  const h = DenseMatrix.zeros(degrees.length, degrees.length, Vector.of(laurent.terms).complex);
  degrees.forEach((degree, j) => {
    for (const [k, term] of recurrenceAt(laurent, degree).entries()) h.set(j - k, j, term);
    if (j + 1 < h.rows) h.set(j + 1, j, new Complex(laurent.capacity));
  });
  return h;
}

export function faberZeros(laurent: Laurent, degree: number): Complex[] {
  if (degree === 0) return [];
  // Moved to 0 and scaled, the matrix has entries of size 1.
  const center = laurent.terms.at(0) ?? Complex.ZERO;
  const h = faberHessenberg(laurent, [degree])
    .shifted(center.neg())
    .times(1 / laurent.capacity);
  return eigen(h).values.map((zero) => zero.scale(laurent.capacity).add(center));
}

/** F_0 to F_degree in powers of z. That form cancels badly, so it serves only for export. */
export function faberMonomials(laurent: Laurent, degree: number): Polynomial[] {
  const family: Polynomial[] = [[Complex.ONE]];
  for (let n = 0; n < degree; n++) {
    const next = recurrenceAt(laurent, n).reduce<Polynomial>(
      (sum, term, k) => addPolynomials(sum, family[n - k], term.neg()),
      [Complex.ZERO, ...family[n]],
    );
    family.push(next.map((term) => term.scale(1 / laurent.capacity)));
  }
  return family;
}

/** Weighted sums of the vectors F_n(A)b, by the fused kernel. Its owner calls `free`. */
export class FaberExpansion extends Expansion {
  private readonly start: Vector;
  private readonly width: number;

  /** Each sum has a list of `weights`, for F_0 onwards. */
  constructor(
    matrix: SparseMatrix,
    vector: Vector,
    private readonly laurent: Laurent,
    weights: readonly Vector[],
  ) {
    const start = vector.widened(matrix.complex || Vector.of(laurent.terms).complex);
    const width = Math.max(2, laurent.terms.length);
    const sums = new Sums(start, weights);
    super(native.startBanded(matrix.handle, start.complex, start.data, width, sums.count), sums);
    this.start = start;
    this.width = width;
    this.restart(weights);
  }

  /** Takes the newest vector as b at degree 0, and adds to the same sums with weights of the same type. */
  restart(weights: readonly Vector[]): void {
    [this.degree, this.sums] = [0, new Sums(this.start, weights)];
    this.handle.add(this.sums.table(0, 1));
  }

  advance(steps: number): Float64Array {
    const { laurent, degree, width } = this;
    const table = Vector.zeros(steps * (width + 1), this.start.complex);
    for (let step = 0; step < steps; step++) {
      const row = table.view(step * (width + 1));
      row.set(0, new Complex(1 / laurent.capacity));
      for (const [k, term] of recurrenceAt(laurent, degree + step).entries())
        row.set(k + 1, term.scale(-1 / laurent.capacity));
    }
    this.degree += steps;
    return this.handle.advance(table.data, this.sums.table(degree + 1, this.degree + 1));
  }
}

/** Σ a_n·F_n at the points, for each list of coefficients. */
export function* faberSums(
  laurent: Laurent,
  lists: readonly Vector[],
  points: readonly Complex[],
): Task<Vector[]> {
  const degree = Math.max(...lists.map(({ length }) => length)) - 1;
  const batches: Vector[][] = [];
  for (let first = 0; first < points.length; first += POINTS_PER_BATCH) {
    yield { method: 'faber', products: 0 };
    const matrix = diagonalMatrix(Vector.of(points.slice(first, first + POINTS_PER_BATCH)));
    let expansion: FaberExpansion | undefined;
    try {
      expansion = new FaberExpansion(matrix, Vector.ones(matrix.rows), laurent, lists);
      expansion.advance(degree);
      batches.push(expansion.values());
    } finally {
      expansion?.free();
      matrix.free();
    }
  }
  return lists.map((_, j) => Vector.join(batches.map((batch) => batch[j])));
}
