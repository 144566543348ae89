/** Runs of the kinds evolve and periodic, and exact solutions to hold them against. */
import { run } from '../../src-main/index.js';
import { range, sineTransform } from './plain.js';
import { rowsOf } from './running.js';

/** `ys` holds one list of pairs for each time. */
export async function evolve(fields, options = {}) {
  const result = await run({ kind: 'evolve', ...fields }, { threads: 1, ...options });
  return { ...result, ys: rowsOf(result.arrays.y) };
}

export const periodic = (fields, options = {}) => evolve({ kind: 'periodic', ...fields }, options);

/** −Δ + Σ velocity·∂ on the unit interval, square or cube, with n points along each axis. */
export function flowMatrix(n, velocities) {
  return {
    generator: 'convection-diffusion',
    size: velocities.map(() => n),
    convection: velocities.map((velocity) => velocity / (2 * n + 2)),
    scaled: true,
  };
}

/**
 * The modes of that matrix, which a diagonal scaling makes symmetric. The function that is returned
 * gives f(A)b, for a real f of the eigenvalue.
 */
export function flowModes(n, velocities, b) {
  const cells = velocities.map((velocity) => velocity / (2 * n + 2));
  const indices = (k) => cells.map((_, axis) => Math.floor(k / n ** axis) % n);
  const scales = b.map((_, k) =>
    indices(k).reduce(
      (all, i, axis) => all * ((1 + cells[axis]) / (1 - cells[axis])) ** (i / 2),
      1,
    ),
  );
  const along = (i, axis) =>
    2 - 2 * Math.sqrt(1 - cells[axis] ** 2) * Math.cos((Math.PI * (i + 1)) / (n + 1));
  const values = b.map((_, k) =>
    indices(k).reduce((sum, i, axis) => sum + (n + 1) ** 2 * along(i, axis), 0),
  );
  const size = cells.map(() => n);
  const modes = sineTransform(
    b.map((x, k) => x / scales[k]),
    size,
  );
  return (f) =>
    sineTransform(
      modes.map((x, k) => x * f(values[k])),
      size,
    ).map((x, k) => x * scales[k]);
}

/** y(t) for y′ = −λy + exp(−decay·t)·cos(frequency·t − phase) from y(0) = 0. */
export function harmonicResponse(lambda, t, { decay = 0, frequency = 0, phase = 0 }) {
  const rate = lambda - decay;
  const wave = (s) =>
    (Math.exp(-decay * s) *
      (rate * Math.cos(frequency * s - phase) + frequency * Math.sin(frequency * s - phase))) /
    (rate ** 2 + frequency ** 2);
  return wave(t) - Math.exp(-lambda * t) * wave(0);
}

/** The product of x(1 − x) along each axis. */
export function bubble(n, dimensions) {
  return range(n ** dimensions).map((k) =>
    range(dimensions).reduce((product, axis) => {
      const x = ((Math.floor(k / n ** axis) % n) + 1) / (n + 1);
      return product * x * (1 - x);
    }, 1),
  );
}
