/** The Bessel functions K₀ and K₁ on the positive imaginary axis, where they are cylindrical waves. */
import { Complex } from '../../complex.js';

const EULER = 0.5772156649015329;
/** The power series serves below this argument and the asymptotic one above, each to about 1e-11. */
const CROSSOVER = 12;
const NEGLIGIBLE = 1e-13;

/** K₀ = Σ t_k·(H_k − L) and z·K₁ = −z·K₀′, with t_k = (z/2)^2k/k!² and L = log(z/2) + γ. */
function bySeries(order: 0 | 1, x: number): Complex {
  const logarithm = Math.log(x / 2) + EULER;
  let [re, im, term, harmonic] = [0, 0, 1, 0];
  for (let k = 0; k < 2 || Math.abs(term) > NEGLIGIBLE; k++) {
    const weight = order === 0 ? term : -2 * k * term;
    re += weight * (harmonic - logarithm) + order * term;
    im -= (weight * Math.PI) / 2;
    term *= -((x / (2 * k + 2)) ** 2);
    harmonic += 1 / (k + 1);
  }
  return order === 0 ? new Complex(re, im) : new Complex(im / x, -re / x);
}

/** √(π/2z)·exp(−z)·Σ a_k/z^k, up to its smallest term. */
function byExpansion(order: 0 | 1, x: number): Complex {
  let [re, im, termRe, termIm] = [0, 0, 1, 0];
  for (let k = 1; k < 2 * x && Math.abs(termRe + termIm) > NEGLIGIBLE; k++) {
    re += termRe;
    im += termIm;
    const ratio = (4 * order - (2 * k - 1) ** 2) / (8 * k * x);
    const next = termIm * ratio;
    termIm = -termRe * ratio;
    termRe = next;
  }
  return Complex.polar(Math.sqrt(Math.PI / (2 * x)), -x - Math.PI / 4).mul(new Complex(re, im));
}

/** K(ix) for x > 0. */
export function cylindricalWave(order: 0 | 1, x: number): Complex {
  return x < CROSSOVER ? bySeries(order, x) : byExpansion(order, x);
}
