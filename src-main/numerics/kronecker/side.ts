/** One of the two rational Krylov spaces of a Kronecker sum. */
import type { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { remembered } from '../rational-krylov/iterates.js';
import { advance } from '../rational-krylov/iteration.js';
import type { Operator } from '../rational-krylov/operator.js';
import type { PoleStrategy } from '../rational-krylov/poles/strategy.js';
import { RationalArnoldi } from '../rational-krylov/process.js';
import { HermitianRitz } from '../rational-krylov/ritz.js';

export class Side {
  readonly process: RationalArnoldi;
  private readonly plainAt = remembered((step) =>
    HermitianRitz.of(this.process, this.process.sizes[step]),
  );
  private readonly refinedAt = remembered((step) => this.plainAt(step).refined());

  constructor(operator: Operator, block: DenseMatrix) {
    this.process = new RationalArnoldi(operator, block);
  }

  /** A space that has become invariant stays as it is for all later steps. */
  ritzAt(step: number, isRefined: boolean): HermitianRitz {
    return (isRefined ? this.refinedAt : this.plainAt)(Math.min(step, this.process.steps));
  }

  advance(poles: PoleStrategy): void {
    const { process } = this;
    if (!process.isInvariant) advance(process, poles, () => this.ritzValues());
  }

  ritzValues(): Complex[] {
    return this.ritzAt(Infinity, false).points();
  }

  /** The basis times these coordinates. */
  expanded(coordinates: DenseMatrix): DenseMatrix {
    return DenseMatrix.fromColumns(
      coordinates.eachColumn().map((column) => this.process.basis.combine(column)),
    );
  }

  free(): void {
    this.process.free();
  }
}
