import { Complex } from '../complex.js';
import { uniformSequence } from '../random.js';
import { EPSILON } from '../rounding.js';
import { native } from './native.js';

/** Real numbers, or complex ones as interleaved pairs. */
export class Vector {
  readonly length: number;

  constructor(
    readonly data: Float64Array,
    readonly complex = false,
  ) {
    this.length = complex ? data.length / 2 : data.length;
  }

  static zeros(length: number, complex = false): Vector {
    return new Vector(new Float64Array(complex ? 2 * length : length), complex);
  }

  static unit(length: number, index: number): Vector {
    const vector = Vector.zeros(length);
    vector.data[index] = 1;
    return vector;
  }

  static ones(length: number): Vector {
    return new Vector(new Float64Array(length).fill(1));
  }

  /** Entries uniform on (low, low + 1). */
  static random(length: number, seed: number, low = 0): Vector {
    const next = uniformSequence(seed);
    const data = new Float64Array(length);
    for (let index = 0; index < length; index++) data[index] = low + next();
    return new Vector(data);
  }

  /** The result is real unless an entry has an imaginary part. */
  static build(length: number, entry: (index: number) => Complex): Vector {
    let vector = Vector.zeros(length);
    for (let index = 0; index < length; index++) {
      const value = entry(index);
      if (value.im !== 0) vector = vector.toComplex();
      vector.set(index, value);
    }
    return vector;
  }

  static of(entries: readonly Complex[]): Vector {
    return Vector.build(entries.length, (index) => entries[index]);
  }

  static fromParts(re: Vector, im: Vector): Vector {
    const vector = re.toComplex();
    for (let index = 0; index < re.length; index++) vector.data[2 * index + 1] = im.data[index];
    return vector;
  }

  /** The vectors one after another. */
  static join(vectors: readonly Vector[]): Vector {
    if (vectors.length === 1) return vectors[0];
    const complex = vectors.some((vector) => vector.complex);
    const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
    const joined = Vector.zeros(length, complex);
    let offset = 0;
    for (const vector of vectors) {
      const { data } = vector.widened(complex);
      joined.data.set(data, offset);
      offset += data.length;
    }
    return joined;
  }

  at(index: number): Complex {
    if (!this.complex) return new Complex(this.data[index]);
    return new Complex(this.data[2 * index], this.data[2 * index + 1]);
  }

  /** A real vector takes only the real part. */
  set(index: number, value: Complex): void {
    if (this.complex) {
      this.data[2 * index] = value.re;
      this.data[2 * index + 1] = value.im;
    } else {
      this.data[index] = value.re;
    }
  }

  toArray(): Complex[] {
    return Array.from({ length: this.length }, (_, index) => this.at(index));
  }

  /** A view that shares this vector's memory. */
  view(start: number, end = this.length): Vector {
    const width = this.complex ? 2 : 1;
    return new Vector(this.data.subarray(width * start, width * end), this.complex);
  }

  copy(): Vector {
    return new Vector(this.data.slice(), this.complex);
  }

  toComplex(): Vector {
    if (this.complex) return this;
    const vector = Vector.zeros(this.length, true);
    for (let index = 0; index < this.length; index++) vector.data[2 * index] = this.data[index];
    return vector;
  }

  widened(complex: boolean): Vector {
    return complex ? this.toComplex() : this;
  }

  /** The same numbers as a real vector, if all imaginary parts are zero. */
  narrowed(): Vector {
    for (let index = 1; this.complex && index < this.data.length; index += 2) {
      if (this.data[index] !== 0) return this;
    }
    return this.realPart();
  }

  realPart(): Vector {
    return this.complex ? this.everyOther(0) : this;
  }

  imaginaryPart(): Vector {
    return this.complex ? this.everyOther(1) : Vector.zeros(this.length);
  }

  private everyOther(offset: number): Vector {
    const part = new Float64Array(this.length);
    for (let index = 0; index < this.length; index++) part[index] = this.data[2 * index + offset];
    return new Vector(part);
  }

  /** The 2-norm. It is finite only if every entry is. */
  norm(): number {
    return native.vectorNorm(this.data);
  }

  sum(): Complex {
    return Vector.ones(this.length).dot(this);
  }

  /** Σ conj(this_i)·other_i. */
  dot(other: Vector): Complex {
    const complex = this.complex || other.complex;
    return new Complex(
      ...native.vectorDot(complex, this.widened(complex).data, other.widened(complex).data),
    );
  }

  /** A new vector, this + weight·other. */
  plus(other: Vector, weight = Complex.ONE): Vector {
    const complex = this.complex || other.complex || weight.im !== 0;
    const sum = complex && !this.complex ? this.toComplex() : this.copy();
    native.vectorAdd(complex, sum.data, weight.re, weight.im, other.widened(complex).data);
    return sum;
  }

  minus(other: Vector): Vector {
    return this.plus(other, new Complex(-1));
  }

  times(factor: Complex | number): Vector {
    const weight = typeof factor === 'number' ? new Complex(factor) : factor;
    return Vector.zeros(this.length, this.complex).plus(this, weight);
  }

  conjugate(): Vector {
    if (!this.complex) return this;
    return new Vector(
      this.data.map((entry, index) => (index % 2 === 0 ? entry : -entry)),
      true,
    );
  }

  /** The same vector, with zeros added up to this length. */
  padded(length: number): Vector {
    return Vector.join([this, Vector.zeros(length - this.length)]);
  }

  /** A copy with each number moved by a rounding error or two, for measuring sensitivity. */
  jittered(seed: number): Vector {
    const next = uniformSequence(seed);
    const data = this.data.map((entry) => entry + entry * EPSILON * (next() < 0.5 ? -1 : 1));
    return new Vector(data, this.complex);
  }
}

/** Applies a linear map that takes only real vectors to one that may be complex. */
export function byParts(vector: Vector, map: (real: Vector) => Vector): Vector {
  if (!vector.complex) return map(vector);
  return Vector.fromParts(map(vector.realPart()), map(vector.imaginaryPart()));
}
