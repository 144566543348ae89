/** A matrix that is known only by its products, which the caller's own code computes. */
import { InputError } from '../errors.js';
import { byParts, Vector } from './vector.js';

export interface LinearMap {
  readonly rows: number;
  apply(vector: Vector): Vector;
}

/** A square matrix without entries. Complex numbers are interleaved pairs. */
export interface MatrixFree {
  /** The number of rows. */
  readonly order: number;
  /** A real operator, the default, is only ever given real vectors. */
  readonly complex?: boolean;
  /** Writes A·x into `y`, which comes filled with zeros. */
  apply(x: Float64Array, y: Float64Array): void;
}

export class Operator implements LinearMap {
  readonly rows: number;
  readonly complex: boolean;

  constructor(private readonly source: MatrixFree) {
    this.rows = source.order;
    this.complex = source.complex ?? false;
  }

  apply(vector: Vector): Vector {
    return this.complex
      ? this.applyToLike(vector.toComplex())
      : byParts(vector, (part) => this.applyToLike(part));
  }

  private applyToLike(vector: Vector): Vector {
    const product = Vector.zeros(this.rows, this.complex);
    const source: { apply(x: Float64Array, y: Float64Array): unknown } = this.source;
    // It gets a copy, since nothing keeps it from writing to its argument.
    const returned = source.apply(vector.copy().data, product.data);
    const isOwnAnswer =
      returned !== product.data &&
      (returned instanceof Promise || Array.isArray(returned) || ArrayBuffer.isView(returned));
    if (isOwnAnswer)
      throw new InputError(
        'operator/returns',
        'The operator returned an array or a promise. Let apply(x, y) write the product into y, synchronously.',
        ['matrix'],
      );
    if (Number.isFinite(product.norm())) return product;
    throw new InputError(
      'operator/not-finite',
      'The operator gave NaN or infinity. Check its indices at the ends of the vector.',
      ['matrix'],
    );
  }
}
