import { Complex } from '../complex.js';
import { leastSquares } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import type { Argument } from '../rational-krylov/decomposition.js';
import type { Progress, Task } from '../task.js';
import type { Arithmetic, Numeric } from './arithmetic.js';
import { quotientTerms } from './continued-fraction.js';
import type { Expansion } from './expansion.js';
import { evaluateFractions, type Fractions, type Term } from './fractions.js';

export type RationalType = readonly [numerator: number, denominator: number];

/** A rational function, kept in the form in which its method found it, where it is most accurate. */
export abstract class RationalFunction {
  abstract readonly type: RationalType;

  abstract valuesAt(points: Vector): Vector;
  /** The finite ones. */
  abstract poles(): Complex[];
  abstract zeros(): Complex[];
  /** In the order of the poles. At a multiple pole they are huge, or not finite. */
  abstract residues(): Complex[];
  /** The same function, in a form that matrices can be put into. */
  abstract expansion(): Expansion;

  value(z: Complex): Complex {
    return this.valuesAt(Vector.of([z])).at(0);
  }

  /** r(A)·vector, with one solve for each finite pole. */
  *apply(argument: Argument, vector: Vector, report: Progress): Task<Vector> {
    const { basis, coefficients } = this.expansion();
    return (yield* basis.apply(argument, vector, report)).apply(coefficients);
  }

  /** The polynomial part is what the poles leave over at these points. */
  fractions(points: Vector): Fractions {
    const residues = this.residues();
    const terms = this.poles().map((pole, k): Term => ({ pole, residue: residues[k] }));
    const bare = { polynomial: [], terms, isRealPart: false };
    const z = points.toArray();
    const rest = this.valuesAt(points).minus(Vector.of(z.map((x) => evaluateFractions(bare, x))));
    const count = this.type[0] - terms.length + 1;
    if (count < 1 || !Number.isFinite(rest.norm())) return bare;
    const unit = maximumNorm(points) || 1;
    const powers = DenseMatrix.build(z.length, count, (i, j) =>
      z[i].scale(1 / unit).pow(new Complex(j)),
    );
    const polynomial = leastSquares(powers, rest).toArray();
    return { ...bare, polynomial: polynomial.map((term, j) => term.scale(unit ** -j)) };
  }

  /**
   * The terms that `evaluateContinued` takes, scaled to agree at `anchor`. Nothing unless the degrees
   * differ by at most 1. The conversion can lose every digit, so the caller must check it.
   */
  continuedFraction<T extends Numeric<T>>(
    anchor: Complex,
    arithmetic: Arithmetic<T>,
  ): Complex[] | undefined {
    const [zeros, poles] = [this.zeros(), this.poles()];
    if (Math.abs(zeros.length - poles.length) > 1) return undefined;
    return quotientTerms({ zeros, poles, anchor, value: this.value(anchor) }, arithmetic);
  }
}
