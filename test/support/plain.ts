/** Reference arithmetic that shares no code with the product. A number is a pair [re, im]. */

export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const exp = ([re, im]) => [Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im)];
export const pair = (x) => (Array.isArray(x) ? x : [x, 0]);
export const range = (length) => Array.from({ length }, (_, index) => index);

export function norm(vector) {
  const sizes = vector.map((x) => Math.hypot(...pair(x)));
  const unit = sizes.reduce((a, b) => Math.max(a, b), 0) || 1;
  return unit * Math.sqrt(sizes.reduce((sum, size) => sum + (size / unit) ** 2, 0));
}

export function distance(x, y) {
  if (x.length !== y.length) throw new Error(`The lengths ${x.length} and ${y.length} differ.`);
  return norm(x.map((entry, i) => add(pair(entry), times(pair(y[i]), [-1, 0]))));
}

export function relativeDistance(x, truth) {
  return distance(x, truth) / norm(truth);
}

/** Uniform on (0, 1). */
export function seeded(seed) {
  let state = (seed * 7919 + 13) % 2147483647;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** The stand-in for a random vector that published checks use: Park and Miller's, of norm 1. */
export function minimalStandard(length, seed = 1) {
  const entries = range(length).map(() => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5);
  const size = norm(entries);
  return entries.map((x) => x / size);
}

/** In place, for a length that is a power of two. */
function fourier(re, im) {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], re[j], im[i], im[j]] = [re[j], re[i], im[j], im[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [c, s] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let p = k, q = k + half; p < n; p += 2 * half, q += 2 * half) {
        const x = c * re[q] - s * im[q];
        const y = c * im[q] + s * re[q];
        re[q] = re[p] - x;
        im[q] = im[p] - y;
        re[p] += x;
        im[p] += y;
      }
    }
  }
}

/** The sine transform of a long line, as Bluestein's convolution. */
function longSineTransform(values) {
  const n = values.length;
  const size = 2 ** Math.ceil(Math.log2(2 * n + 2));
  const chirp = (k) => exp([0, (Math.PI * ((k * k) % (4 * n + 4))) / (2 * n + 2)]);
  const [ar, ai, br, bi] = range(4).map(() => new Float64Array(size));
  for (let k = 0; k <= n; k++) {
    [ar[k], ai[k]] = times(chirp(k), [values[k - 1] ?? 0, 0]);
    for (const at of [k, (size - k) % size]) [br[at], bi[at]] = [chirp(k)[0], -chirp(k)[1]];
  }
  fourier(ar, ai);
  fourier(br, bi);
  for (let k = 0; k < size; k++) [ar[k], ai[k]] = times([ar[k], ai[k]], [br[k], bi[k]]);
  fourier(ai, ar);
  return range(n).map(
    (k) => (times([ar[k + 1], ai[k + 1]], chirp(k + 1))[1] * Math.sqrt(2 / (n + 1))) / size,
  );
}

/** The orthonormal sine transform along every axis of a real array. It is its own inverse. */
export function sineTransform(values, size) {
  if (size.length === 1 && size[0] > 500) return longSineTransform(values);
  let stride = 1;
  for (const n of size) {
    const sines = range(2 * n + 2).map(
      (k) => Math.sqrt(2 / (n + 1)) * Math.sin((Math.PI * k) / (n + 1)),
    );
    const [from, step] = [values, stride];
    values = from.map((_, index) => {
      const i = Math.floor(index / step) % n;
      let sum = 0;
      for (let j = 0; j < n; j++)
        sum += sines[((i + 1) * (j + 1)) % (2 * n + 2)] * from[index + (j - i) * step];
      return sum;
    });
    stride *= n;
  }
  return values;
}

/** f(A)b for the unscaled Dirichlet Laplacian. `f` maps a real number to a number or a pair. */
export function onLaplacian(size, f, b) {
  const weighted = sineTransform(b, size).map((weight, index) => {
    let [eigenvalue, rest] = [0, index];
    for (const n of size) {
      eigenvalue += 4 * Math.sin((Math.PI * ((rest % n) + 1)) / (2 * n + 2)) ** 2;
      rest = Math.floor(rest / n);
    }
    return times(pair(f(eigenvalue)), [weight, 0]);
  });
  const [re, im] = [0, 1].map((part) =>
    sineTransform(
      weighted.map((z) => z[part]),
      size,
    ),
  );
  return re.map((x, i) => [x, im[i]]);
}

/** A·x, for a matrix given as a list of [row, column, value]. */
export function multiply(entries, x) {
  const y = x.map(() => [0, 0]);
  for (const [i, j, value] of entries) y[i] = add(y[i], times(pair(value), pair(x[j])));
  return y;
}

export function entriesOf(rows) {
  return rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])));
}

export function normInfinity(entries) {
  const sums = [];
  for (const [i, , value] of entries) sums[i] = (sums[i] ?? 0) + Math.hypot(...pair(value));
  return sums.reduce((a, b) => Math.max(a, b), 0);
}

/** exp(tA)b by many short Taylor steps. */
export function taylorExponential(entries, t, b) {
  const steps = Math.ceil((Math.hypot(...pair(t)) * normInfinity(entries)) / 2);
  let y = b.map(pair);
  for (let step = 0; step < steps; step++) {
    let term = y;
    for (let k = 1; k <= 26; k++) {
      const factor = times(pair(t), [1 / (steps * k), 0]);
      const next = multiply(entries, term).map((z) => times(z, factor));
      y = y.map((z, i) => add(z, next[i]));
      term = next;
    }
  }
  return y;
}

/** The Kronecker sum of tridiag(−1−c, 2, −1+c), one for each axis. */
export function convectionEntries(size, convection) {
  return range(size.reduce((a, b) => a * b)).flatMap((row) => {
    let stride = 1;
    return size.flatMap((n, axis) => {
      const [i, step] = [Math.floor(row / stride) % n, stride];
      stride *= n;
      return [
        [row, row, 2],
        ...(i > 0 ? [[row, row - step, -1 - convection[axis]]] : []),
        ...(i < n - 1 ? [[row, row + step, -1 + convection[axis]]] : []),
      ];
    });
  });
}

/** Q·diag(d)·Q with Q the reflection in u, as rows, and a function that applies f to it. */
export function reflected(d, u) {
  const length = u.reduce((sum, x) => sum + x * x, 0);
  const q = u.map((x, i) => u.map((y, j) => Number(i === j) - (2 * x * y) / length));
  const rows = q.map((left) =>
    q.map((right) => d.reduce((sum, x, k) => sum + x * (left[k] * right[k]), 0)),
  );
  const apply = (f, b) =>
    multiply(
      entriesOf(q),
      multiply(entriesOf(q), b).map((z, k) => times(z, pair(f(d[k])))),
    );
  return { rows, apply };
}
