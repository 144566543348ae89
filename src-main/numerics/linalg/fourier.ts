import { Vector } from './vector.js';

/** X_k = Σ x_j·exp(−2πi·jk/n), for n a power of two. */
export function fourierTransform(x: Vector): Vector {
  const n = x.length;
  const roots = new Float64Array(n);
  for (let k = 0; k < n / 2; k++) {
    roots[2 * k] = Math.cos((2 * Math.PI * k) / n);
    roots[2 * k + 1] = -Math.sin((2 * Math.PI * k) / n);
  }
  // Stockham's ordering alternates between two arrays and needs no bit reversal.
  let from = x.toComplex().data.slice();
  let to = new Float64Array(2 * n);
  for (let span = 1; span < n; span *= 2) {
    for (let j = 0; j < n / 2; j++) {
      const base = j - (j % span);
      const target = 2 * (j + base);
      const re = from[2 * j] - from[2 * j + n];
      const im = from[2 * j + 1] - from[2 * j + n + 1];
      to[target] = from[2 * j] + from[2 * j + n];
      to[target + 1] = from[2 * j + 1] + from[2 * j + n + 1];
      to[target + 2 * span] = re * roots[2 * base] - im * roots[2 * base + 1];
      to[target + 2 * span + 1] = re * roots[2 * base + 1] + im * roots[2 * base];
    }
    [from, to] = [to, from];
  }
  return new Vector(from, true);
}
