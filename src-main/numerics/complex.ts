/**
 * An immutable complex double. Real arguments give exactly real results, an overflow stays an
 * infinity instead of turning into NaN, and a point on a branch cut belongs to the upper side.
 */
export class Complex {
  static readonly ZERO = new Complex(0);
  static readonly ONE = new Complex(1);
  static readonly I = new Complex(0, 1);
  static readonly NAN = new Complex(NaN, NaN);

  readonly im: number;

  constructor(
    readonly re: number,
    im = 0,
  ) {
    // Adding zero turns -0 into +0.
    this.im = im + 0;
  }

  static polar(radius: number, angle: number): Complex {
    if (angle === 0 || radius === 0) return new Complex(radius);
    return new Complex(radius * Math.cos(angle), radius * Math.sin(angle));
  }

  get isZero(): boolean {
    return this.re === 0 && this.im === 0;
  }

  get isFinite(): boolean {
    return Number.isFinite(this.re) && Number.isFinite(this.im);
  }

  abs(): number {
    return this.im === 0 ? Math.abs(this.re) : Math.hypot(this.re, this.im);
  }

  arg(): number {
    return Math.atan2(this.im, this.re + 0);
  }

  distance(other: Complex): number {
    return this.sub(other).abs();
  }

  conj(): Complex {
    return new Complex(this.re, -this.im);
  }

  neg(): Complex {
    return new Complex(-this.re, -this.im);
  }

  add(other: Complex): Complex {
    return new Complex(this.re + other.re, this.im + other.im);
  }

  sub(other: Complex): Complex {
    return new Complex(this.re - other.re, this.im - other.im);
  }

  shift(amount: number): Complex {
    return new Complex(this.re + amount, this.im);
  }

  scale(factor: number): Complex {
    return new Complex(this.re * factor, this.im === 0 ? 0 : this.im * factor);
  }

  mul(other: Complex): Complex {
    if (other.im === 0) return this.scale(other.re);
    if (this.im === 0) return other.scale(this.re);
    return new Complex(
      this.re * other.re - this.im * other.im,
      this.re * other.im + this.im * other.re,
    );
  }

  div(other: Complex): Complex {
    if (other.im === 0) {
      return new Complex(this.re / other.re, this.im === 0 ? 0 : this.im / other.re);
    }
    const size = Math.max(Math.abs(other.re), Math.abs(other.im));
    if (size === Infinity && this.isFinite) return Complex.ZERO;
    const re = other.re / size;
    const im = other.im / size;
    const squared = re * re + im * im;
    return new Complex(
      (this.re * re + this.im * im) / squared / size,
      (this.im * re - this.re * im) / squared / size,
    );
  }

  inverse(): Complex {
    return Complex.ONE.div(this);
  }

  exp(): Complex {
    return Complex.polar(Math.exp(this.re), this.im);
  }

  log(): Complex {
    return new Complex(Math.log(this.abs()), this.arg());
  }

  sqrt(): Complex {
    if (this.im === 0) {
      const root = Math.sqrt(Math.abs(this.re));
      return this.re < 0 ? new Complex(0, root) : new Complex(root);
    }
    const larger = Math.sqrt(this.abs() / 2 + Math.abs(this.re) / 2);
    const smaller = Math.abs(this.im) / (2 * larger);
    const sign = Math.sign(this.im);
    return this.re < 0 ? new Complex(smaller, sign * larger) : new Complex(larger, sign * smaller);
  }

  pow(exponent: Complex): Complex {
    if (exponent.im !== 0) {
      return this.isZero && exponent.re > 0 ? this : this.log().mul(exponent).exp();
    }
    const power = exponent.re;
    if (this.im === 0 && (this.re >= 0 || Number.isInteger(power))) {
      return new Complex(this.re ** power);
    }
    if (Number.isInteger(2 * power) && Math.abs(power) <= MULTIPLIED_POWERS) {
      const half = !Number.isInteger(power);
      const base = half ? this.sqrt() : this;
      const count = Math.abs(half ? 2 * power : power);
      const result = wholePower(base, count, Complex.ONE, (a, b) => a.mul(b));
      return power < 0 ? result.inverse() : result;
    }
    return Complex.polar(this.abs() ** power, this.arg() * power);
  }
}

/** Up to this exponent, repeated multiplication is more accurate than the polar form. */
const MULTIPLIED_POWERS = 64;

/** base^exponent by repeated squaring, for a whole exponent ≥ 0. */
export function wholePower<T>(base: T, exponent: number, one: T, multiply: (a: T, b: T) => T): T {
  if (exponent === 0) return one;
  if (exponent === 1) return base;
  const half = wholePower(base, Math.floor(exponent / 2), one, multiply);
  const square = multiply(half, half);
  return exponent % 2 === 0 ? square : multiply(square, base);
}
