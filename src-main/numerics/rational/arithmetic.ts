/** Complex arithmetic in doubles or in many digits, for conversions that can lose digits. */
import { Decimal } from 'decimal.js';
import { Complex } from '../complex.js';

export interface Numeric<T> {
  add(other: T): T;
  sub(other: T): T;
  mul(other: T): T;
  div(other: T): T;
}

export interface Arithmetic<T extends Numeric<T>> {
  readonly digits: number;
  readonly from: (z: Complex) => T;
  readonly rounded: (z: T) => Complex;
}

export const DOUBLES: Arithmetic<Complex> = { digits: 16, from: (z) => z, rounded: (z) => z };

/** Its parts are the class that mathjs calls BigNumber. All of mathjs would slow every start. */
class LongComplex implements Numeric<LongComplex> {
  constructor(
    readonly re: Decimal,
    readonly im: Decimal,
  ) {}

  add(other: LongComplex): LongComplex {
    return new LongComplex(this.re.add(other.re), this.im.add(other.im));
  }

  sub(other: LongComplex): LongComplex {
    return new LongComplex(this.re.sub(other.re), this.im.sub(other.im));
  }

  mul({ re, im }: LongComplex): LongComplex {
    return new LongComplex(
      this.re.mul(re).sub(this.im.mul(im)),
      this.re.mul(im).add(this.im.mul(re)),
    );
  }

  div({ re, im }: LongComplex): LongComplex {
    const squared = re.mul(re).add(im.mul(im));
    return this.mul(new LongComplex(re.div(squared), im.div(squared).neg()));
  }
}

export function extended(digits: number): Arithmetic<LongComplex> {
  const Long = Decimal.clone({ precision: digits });
  return {
    digits,
    from: ({ re, im }) => new LongComplex(new Long(re), new Long(im)),
    rounded: ({ re, im }) => new Complex(re.toNumber(), im.toNumber()),
  };
}

const EXTENDED_DIGITS = [50, 150];

export type Conversion<Result> = <T extends Numeric<T>>(arithmetic: Arithmetic<T>) => Result;

/** Converts in doubles, and then with more digits for as long as the error is above the target. */
export function withEnoughDigits<Result extends { readonly error: number }>(
  convert: Conversion<Result>,
  target: number,
): Result & { readonly digits: number } {
  let best = { ...convert(DOUBLES), digits: DOUBLES.digits };
  for (const digits of EXTENDED_DIGITS) {
    if (best.error <= target) break;
    const longer = convert(extended(digits));
    // What fifty digits do not mend, and is small, is the rounding of the result itself.
    const isBetter = longer.error < best.error / 2;
    if (isBetter) best = { ...longer, digits };
    else if (best.error < 1e-3) break;
  }
  return best;
}
