/** Grids and runs of scalar waves, as the papers set them up. */
import { run } from '../../src-main/index.js';
import { complete } from '../../src-main/numerics/task.js';
import { leapfrog } from '../../src-main/numerics/waves/scalar/leapfrog.js';
import { blockOf } from '../../src-main/numerics/waves/scalar/line.js';
import { range } from './plain.js';

export const wave = (fields, options = {}) => run({ kind: 'scalar-wave', ...fields }, options);

/** A segment of `nodes` whose wall is half a step beyond the last. Without a band it stays fine. */
export function block(
  step,
  nodes,
  wavenumber,
  added,
  { end = 'dirichlet', halves = 2 * nodes - 1, ...needs } = {},
) {
  return complete(blockOf({ step, halves, end }, wavenumber && { wavenumber, added, ...needs }));
}

/** A medium of `valueAt(column)`, on samples for these cells. */
export function samples(cells, valueAt) {
  const [columns, rows = 1] = cells.map((count) => count + 2);
  return { columns, values: new Float64Array(columns * rows).map((_, k) => valueAt(k % columns)) };
}

/** The traces, and what `read` makes of the field after each of these steps. */
export function shoot(
  scheme,
  { source, receivers = [], signal, steps = [], read = (field) => field.slice() },
) {
  const seen = [];
  const observer = { steps: new Set(steps), see: (field) => seen.push(read(field)) };
  const shot = { sources: [{ place: source, amplitude: 1 }], receivers, signal };
  return { traces: complete(leapfrog(scheme, shot, [observer])), seen };
}

export const sampled = (count, timeStep, at) =>
  new Float64Array(count).map((_, q) => at(q * timeStep));

/** In the 2-norm, with optional weights. */
export function gap(own, truth, weights) {
  let [top, bottom] = [0, 0];
  for (let k = 0; k < truth.length; k++) {
    top += (weights?.[k] ?? 1) * (own[k] - truth[k]) ** 2;
    bottom += (weights?.[k] ?? 1) * truth[k] ** 2;
  }
  return own.length === truth.length ? Math.sqrt(top / bottom) : NaN;
}

export function ricker(frequency) {
  return (t) => {
    const r = (Math.PI * (frequency * t - 1.5)) ** 2;
    return t < 0 ? 0 : (1 - 2 * r) * Math.exp(-r);
  };
}

/** u_tt = div(A grad u) + s(t)δ in the whole plane, by the midpoint rule. */
export function freeSpace([a11, a12, a22], signal, x, y, t, count = 200) {
  const determinant = a11 * a22 - a12 ** 2;
  const rho = Math.sqrt((a22 * x * x - 2 * a12 * x * y + a11 * y * y) / determinant);
  if (rho >= t) return 0;
  const width = Math.acosh(t / rho) / count;
  let sum = 0;
  for (let k = 0; k < count; k++) sum += signal(t - rho * Math.cosh((k + 0.5) * width));
  return (sum * width) / (2 * Math.PI * Math.sqrt(determinant));
}

/** An array of a result times a vector. */
export function times({ data, shape: [rows, columns] }, vector) {
  return range(rows).map((i) =>
    range(columns).reduce((sum, j) => sum + data[i * columns + j] * vector[j], 0),
  );
}

export function trace({ arrays: { traces } }, receiver = 0) {
  return traces.data.filter((_, k) => k % traces.shape[1] === receiver);
}
