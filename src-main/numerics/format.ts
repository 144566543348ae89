import type { Complex } from './complex.js';

/** A short form for messages and labels: 0.125, 3.1e-11, 2.5e+8. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return isPlain ? String(rounded) : rounded.toExponential();
}

export function formatComplex(z: Complex, digits = 4): string {
  if (z.im === 0) return formatNumber(z.re, digits);
  if (z.re === 0) return `${formatNumber(z.im, digits)}i`;
  const sign = z.im < 0 ? '-' : '+';
  return `${formatNumber(z.re, digits)}${sign}${formatNumber(Math.abs(z.im), digits)}i`;
}

export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 1e9 ? ['GB', 1e9] : bytes >= 1e6 ? ['MB', 1e6] : ['kB', 1e3];
  return `${formatNumber(bytes / size, 3)} ${unit}`;
}
