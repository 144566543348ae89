import { run } from '../../src-main/index.js';
import { range } from './plain.js';

export const ROCK = { pressureSpeed: 4000, shearSpeed: 2300, density: 2500 };
export const FREQUENCY = 30;

function elasticExperiment(fields) {
  const wavelet = { shape: 'ricker', frequency: FREQUENCY };
  return {
    kind: 'elastic-wave',
    ...(fields.layers ? {} : ROCK),
    wavelet,
    frames: 0,
    reference: 'none',
    ...fields,
  };
}

export function simulate(fields, options = {}) {
  return run(elasticExperiment(fields), { threads: 1, ...options });
}

/** The pairs of vx and vy at one receiver. */
export function traceOf({ arrays: { vx, vy } }, receiver) {
  const [times, receivers] = vx.shape;
  return range(times).map((k) => [vx, vy].map(({ data }) => data[k * receivers + receiver]));
}

export function peakOf(trace) {
  return Math.max(...trace.map((velocity) => Math.hypot(...velocity)));
}

export function peakGap(trace, other) {
  return peakOf(trace.map(([x, y], k) => [x - other[k][0], y - other[k][1]]));
}

export function relativeGap(trace, truth) {
  return peakGap(trace, truth) / peakOf(truth);
}
