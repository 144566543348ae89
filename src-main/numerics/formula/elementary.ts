/** Elementary functions on principal branches, accurate near zero and free of needless overflow. */
import { Complex } from '../complex.js';

const { ONE, I } = Complex;

/** g(z) = −i·f(iz), which turns a hyperbolic function into the circular one and back. */
function rotated(f: (z: Complex) => Complex): (z: Complex) => Complex {
  return (z) => {
    const value = f(new Complex(-z.im, z.re));
    return new Complex(value.im, -value.re);
  };
}

export function sinh(z: Complex): Complex {
  if (z.im === 0) return new Complex(Math.sinh(z.re));
  return new Complex(Math.sinh(z.re) * Math.cos(z.im), Math.cosh(z.re) * Math.sin(z.im));
}

export function cosh(z: Complex): Complex {
  if (z.im === 0) return new Complex(Math.cosh(z.re));
  return new Complex(Math.cosh(z.re) * Math.cos(z.im), Math.sinh(z.re) * Math.sin(z.im));
}

export function tanh(z: Complex): Complex {
  const SATURATED = 40;
  if (z.im === 0 || Math.abs(z.re) > SATURATED) return new Complex(Math.tanh(z.re));
  const [stretch, cosine] = [Math.sinh(z.re), Math.cos(z.im)];
  const denominator = stretch * stretch + cosine * cosine;
  return new Complex(
    (stretch * Math.cosh(z.re)) / denominator,
    (Math.sin(z.im) * cosine) / denominator,
  );
}

export const sin = rotated(sinh);
export const tan = rotated(tanh);

export function cos(z: Complex): Complex {
  return cosh(z.mul(I));
}

export function expm1(z: Complex): Complex {
  if (z.im === 0) return new Complex(Math.expm1(z.re));
  const re = Math.expm1(z.re) * Math.cos(z.im) - 2 * Math.sin(z.im / 2) ** 2;
  return new Complex(re, Math.exp(z.re) * Math.sin(z.im));
}

export function log1p(z: Complex): Complex {
  if (z.abs() > 0.5) return z.shift(1).log();
  if (z.im === 0) return new Complex(Math.log1p(z.re));
  return new Complex(Math.log1p(z.re * (2 + z.re) + z.im * z.im) / 2, z.shift(1).arg());
}

// The inverse functions follow Kahan, "Branch cuts for complex elementary functions", 1987.
export function asin(z: Complex): Complex {
  const [below, above] = [ONE.sub(z).sqrt(), z.shift(1).sqrt()];
  return new Complex(Math.atan2(z.re, below.mul(above).re), Math.asinh(below.conj().mul(above).im));
}

export function acos(z: Complex): Complex {
  const [below, above] = [ONE.sub(z).sqrt(), z.shift(1).sqrt()];
  return new Complex(2 * Math.atan2(below.re, above.re), Math.asinh(above.conj().mul(below).im));
}

export function acosh(z: Complex): Complex {
  const [below, above] = [z.shift(-1).sqrt(), z.shift(1).sqrt()];
  return new Complex(Math.asinh(below.conj().mul(above).re), 2 * Math.atan2(below.im, above.re));
}

export function atanh(z: Complex): Complex {
  return log1p(z).sub(log1p(z.neg())).scale(0.5);
}

export const asinh = rotated(asin);

export function atan(z: Complex): Complex {
  return z.im === 0 ? new Complex(Math.atan(z.re)) : rotated(atanh)(z);
}

/** 1/(1 + exp z). */
export function fermi(z: Complex): Complex {
  if (z.re <= 0) return z.exp().shift(1).inverse();
  const small = z.neg().exp();
  return small.div(small.shift(1));
}
