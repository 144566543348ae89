/** f(A)b for a small matrix of any kind, defective ones included. */
import { Complex } from '../complex.js';
import type { InputError } from '../errors.js';
import type { Form } from '../formula/forms.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { reorderSchur, schur, type Schur } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON, largest } from '../rounding.js';
import { coincidenceWarning, coincidingSingularity, cutWarning } from './placement.js';
import { schurParlett } from './schur-parlett.js';
import { formulaOfTriangle } from './triangular-algebra.js';

export type Route = 'exponential' | 'formula' | 'parlett';

/** The eigenvalues of a Schur form are uncertain by this much, relative to the norm. */
const SCHUR_ROUNDING = 8 * EPSILON;
/** An ill-conditioned real eigenvalue may stray this far from the real axis. */
const REAL_AXIS_REACH = 1e-8;
/** If the diagonal of f(T) is this far from f at the eigenvalues, a step has cancelled. */
const DIAGONAL_AGREEMENT = 1e-13;

/** The ways to evaluate f, best first. */
export function routesFor(f: ScalarFunction): Route[] {
  if (f.form?.name === 'exponential' || f.form?.name === 'phi') return ['exponential', 'parlett'];
  return ['formula', 'parlett'];
}

export class GeneralMatrix {
  readonly warnings = new Set<string>();
  private cached: { form: Schur; uncertainty: number } | undefined;

  /** `detour` is added to the exponent and taken out again, to vary the rounding errors. */
  constructor(
    readonly matrix: DenseMatrix,
    private readonly detour = 0,
  ) {}

  /** The same problem with other rounding errors. */
  jittered(seed: number): GeneralMatrix {
    return new GeneralMatrix(
      new DenseMatrix(this.matrix.rows, this.matrix.entries.jittered(seed)),
      0.37 * seed,
    );
  }

  /** f(A)b, or nothing if this route does not lead to finite numbers. */
  apply(f: ScalarFunction, vector: Vector, route: Route): Vector | undefined {
    const value =
      route === 'exponential' && f.form
        ? this.byExponential(f.form, vector)
        : this.bySchur(f, route, !vector.complex, (vectors, triangle) =>
            vectors.apply(triangle.apply(vectors.applyAdjoint(vector))),
          );
    return value && Number.isFinite(value.norm()) ? value : undefined;
  }

  /** The diagonal of f(A), or nothing if this route does not lead to finite numbers. */
  diagonal(f: ScalarFunction, route: Route): Vector | undefined {
    const { form } = f;
    let value: Vector | undefined;
    if (route === 'exponential' && form?.name === 'exponential') {
      const exponent = this.matrix.times(form.rate).shifted(form.offset.shift(-this.detour));
      value = Vector.of(exponent.exponential().diagonal()).times(
        form.weight.scale(Math.exp(this.detour)),
      );
    } else {
      value = this.bySchur(f, route, true, (vectors, triangle) =>
        Vector.of(vectors.multiply(triangle).multiply(vectors.adjoint()).diagonal()),
      );
    }
    return value && Number.isFinite(value.norm()) ? value : undefined;
  }

  /** Why no route works for f. */
  failure(f: ScalarFunction): InputError {
    const eigenvalues = this.placed(f).triangle.diagonal();
    const sizes = eigenvalues.map((z) => f.value(z).abs());
    const culprit =
      eigenvalues.find((_, i) => !Number.isFinite(sizes[i])) ??
      eigenvalues.find((z) => !f.derivative(z).isFinite);
    return culprit ? f.failureAt(culprit) : f.resultOverflow();
  }

  /** φ_k(M)b is the top of the last column of the exponential of M bordered by b and a shift. */
  private byExponential(form: Form, vector: Vector): Vector {
    const order = vector.length;
    const extra = form.name === 'phi' ? form.order : 0;
    const unit = 2 ** binaryExponent(vector.norm());
    const exponent = this.matrix.times(form.rate).shifted(form.offset);
    const bordered = DenseMatrix.zeros(
      order + extra,
      order + extra,
      exponent.complex || (extra > 0 && vector.complex),
    );
    bordered.place(0, 0, exponent);
    if (extra > 0) bordered.place(0, order, new DenseMatrix(order, vector.times(1 / unit)));
    for (let k = order + 1; k < order + extra; k++) bordered.set(k - 1, k, Complex.ONE);

    const exponential = bordered.shifted(new Complex(-this.detour)).exponential();
    const weight = form.weight.scale(Math.exp(this.detour));
    if (extra === 0) return exponential.apply(vector).times(weight);
    return exponential
      .column(order + extra - 1)
      .view(0, order)
      .times(weight.scale(unit));
  }

  /** `use` gets Q and f(T), with A = Q·T·Qᴴ. `keepsReal` if it makes real numbers of a real f(A). */
  private bySchur(
    f: ScalarFunction,
    route: Route,
    keepsReal: boolean,
    use: (vectors: DenseMatrix, triangle: DenseMatrix) => Vector,
  ): Vector | undefined {
    const placed = this.placed(f);
    const eigenvalues = placed.triangle.diagonal();
    const scalars = eigenvalues.map((z) => f.value(z));
    if (!scalars.every((scalar) => scalar.isFinite)) return undefined;
    const { value, form } =
      route === 'parlett'
        ? schurParlett(f, placed)
        : { value: formulaOfTriangle(f, placed.triangle), form: placed };
    if (!value) return undefined;
    if (route === 'formula') {
      const mismatch = largest(value.diagonal().map((z, i) => z.distance(scalars[i])));
      if (!(mismatch <= DIAGONAL_AGREEMENT * largest(scalars.map((z) => z.abs()))))
        return undefined;
    }
    const result = use(form.vectors, value);
    const mirrors = (z: Complex, i: number): boolean =>
      f.value(z.conj()).distance(scalars[i].conj()) <= 4 * EPSILON * scalars[i].abs();
    const isReal =
      !this.matrix.complex && keepsReal && f.hasRealConstants && eigenvalues.every(mirrors);
    return isReal ? result.realPart() : result.narrowed();
  }

  private decomposition(): { form: Schur; uncertainty: number } {
    if (this.cached) return this.cached;
    const { matrix } = this;
    const { rows } = matrix;
    if (matrix.adjoint().isUpperTriangular()) {
      // Reversing the order of the unknowns gives the Schur form without any rounding.
      const reversal = DenseMatrix.build(
        rows,
        rows,
        (i, j) => new Complex(Number(i + j === rows - 1)),
      ).toComplex();
      const triangle = DenseMatrix.build(rows, rows, (i, j) =>
        matrix.at(rows - 1 - i, rows - 1 - j),
      ).toComplex();
      this.cached = { form: { triangle, vectors: reversal }, uncertainty: 0 };
    } else {
      this.cached = {
        form: schur(matrix),
        uncertainty: matrix.isUpperTriangular() ? 0 : SCHUR_ROUNDING * matrix.normOne(),
      };
    }
    return this.cached;
  }

  /** The Schur form, with eigenvalues that rounding moved off a cut or singular point put back. */
  private placed(f: ScalarFunction): Schur {
    const { form: computed, uncertainty } = this.decomposition();
    const pointOf = (z: Complex): Complex | undefined => coincidingSingularity(f, z, uncertainty);
    const ranks = Uint32Array.from(computed.triangle.diagonal(), (z) =>
      Number(pointOf(z) !== undefined),
    );
    const form = reorderSchur(computed, ranks);
    const { triangle } = form;
    const eigenvalues = triangle.diagonal();
    const axisReach = this.matrix.complex
      ? uncertainty
      : (uncertainty / SCHUR_ROUNDING) * REAL_AXIS_REACH;

    for (const [j, z] of eigenvalues.entries()) {
      const point = pointOf(z);
      if (point) {
        triangle.set(j, j, point);
        if (uncertainty > 0) this.warnings.add(coincidenceWarning(f, point));
        for (let i = ranks.length - ranks.reduce((sum, rank) => sum + rank); i < j; i++) {
          if (triangle.at(i, j).abs() <= uncertainty) triangle.set(i, j, Complex.ZERO);
        }
      } else if (Math.abs(z.im) <= axisReach && f.isOnCut(z.re)) {
        const hasPartner = eigenvalues.some(
          (other) => other.distance(z.conj()) < Math.abs(z.im) / 2,
        );
        if (hasPartner && Math.abs(z.im) > uncertainty) continue;
        triangle.set(j, j, new Complex(z.re));
        this.warnings.add(cutWarning(f, z.re));
      }
    }
    return form;
  }
}

export interface Measured {
  readonly value: Vector;
  /** An estimate of the error in the 2-norm. */
  readonly error: number;
}

/** A change that is seen once or twice may be a few times smaller than the error. */
const SENSITIVITY_SAFETY = 3;

/** Measures the rounding error of `value` by computing it again from perturbed copies of A. */
export function roundingError(
  value: Vector,
  twins: readonly GeneralMatrix[],
  compute: (twin: GeneralMatrix) => Vector | undefined,
): number {
  const changes = twins.map((twin) => compute(twin)?.minus(value).norm() ?? Infinity);
  return SENSITIVITY_SAFETY * largest(changes) + 2 * EPSILON * value.norm();
}

/** The result of the first route that is accurate enough, or else of the most accurate one. */
function measured(
  f: ScalarFunction,
  [matrix, ...twins]: readonly GeneralMatrix[],
  allowed: (norm: number) => number,
  compute: (copy: GeneralMatrix, route: Route) => Vector | undefined,
): Measured {
  let best: Measured | undefined;
  for (const route of routesFor(f)) {
    const value = compute(matrix, route);
    if (!value) continue;
    const error = roundingError(value, twins, (twin) => compute(twin, route));
    if (!best || error < best.error) best = { value, error };
    if (error <= allowed(value.norm())) break;
  }
  if (!best) throw matrix.failure(f);
  return best;
}

export function applyMeasured(
  f: ScalarFunction,
  vector: Vector,
  matrix: GeneralMatrix,
  twins: readonly GeneralMatrix[],
  allowed: (norm: number) => number,
): Measured {
  return measured(f, [matrix, ...twins], allowed, (copy, route) =>
    copy.apply(f, copy === matrix ? vector : vector.jittered(1), route),
  );
}

export function diagonalMeasured(
  f: ScalarFunction,
  matrix: GeneralMatrix,
  allowed: (norm: number) => number,
): Measured {
  return measured(f, [matrix, matrix.jittered(1)], allowed, (copy, route) =>
    copy.diagonal(f, route),
  );
}
