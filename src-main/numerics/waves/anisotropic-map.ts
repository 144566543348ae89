/**
 * Neumann-to-Dirichlet maps of cλu − 2ia√λ·u′ − u″ = 0, after Asvadurov, Druskin and Moskow. Two
 * interleaved copies of u on an isotropic grid give the exact map with the grid's impedance in place
 * of the true one.
 */
import { Complex } from '../complex.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Fractions } from './pade-chebyshev.js';

const LEAST_POLES = 500;
const MAX_POLES = 100_000;
/** The rule for the half-line converges like exp(−4·poles/∜(high/low)). */
const POLES_PER_ROOT = 20;
/** At c = a² the formula is 0/0. A split of the roots by this share moves the map by its square. */
const LEAST_SPLIT = 1e-6;

export type Impedance = (z: Complex) => Complex;

export interface Equation {
  /** a. */
  readonly anisotropy: number;
  /** c. */
  readonly coefficient: number;
}

/** tanh(length·√z)/√z, which is 1/√z on the half-line. */
export function exactImpedance(length: number): Impedance {
  return (z) => {
    const root = z.sqrt();
    if (length === Infinity) return root.inverse();
    const phase = root.scale(length);
    if (phase.abs() < 1e-3)
      return phase
        .mul(phase)
        .scale(-length / 3)
        .shift(length);
    const decay = phase.scale(-2).exp();
    return Complex.ONE.sub(decay).div(decay.shift(1).mul(root));
  };
}

/** The midpoint rule for 1/√z = (2/π)∫ dp/(z + p²), in the angle whose tangent is p. */
function halfLineFractions([low, high]: Interval): Fractions {
  const count = Math.max(LEAST_POLES, Math.ceil(POLES_PER_ROOT * (high / low) ** 0.25));
  const middle = Math.sqrt(low) * Math.sqrt(high);
  const angles = new Float64Array(count).map((_, i) => ((i + 0.5) * Math.PI) / (2 * count));
  return {
    poles: angles.map((angle) => -middle * Math.tan(angle) ** 2),
    residues: angles.map((angle) => Math.sqrt(middle) / (count * Math.cos(angle) ** 2)),
  };
}

/** One last pole has the value and the slope at 0 of all that are left out. */
function intervalFractions(length: number, [low, high]: Interval): Fractions {
  const unit = Math.PI / length;
  const reach = Math.sqrt(Math.max(-low, high)) / unit;
  const count = Math.min(MAX_POLES, Math.ceil(LEAST_POLES * Math.max(1, reach)));
  const poles = new Float64Array(count + 1).map((_, i) => -(((i + 0.5) * unit) ** 2));
  const residues = poles.map(() => 2 / length);
  // The sums of (i + ½)⁻² and (i + ½)⁻⁴ from `count` on.
  const squares = 1 / count - 1 / (12 * count ** 3) + 7 / (240 * count ** 5);
  const fourths = 1 / (3 * count ** 3) - 1 / (6 * count ** 5);
  poles[count] = (-(unit ** 2) * squares) / fourths;
  residues[count] *= squares ** 2 / fourths;
  return { poles, residues };
}

/** Finitely many poles that stand for `exactImpedance` on this band. */
export function continuumFractions(length: number, band: Interval): Fractions {
  return length === Infinity ? halfLineFractions(band) : intervalFractions(length, band);
}

/** The rates r of the solutions exp(rx). The map takes the impedance at their squares. */
export function ratesOf({ anisotropy, coefficient }: Equation, lambda: number): Complex[] {
  const split = new Complex(coefficient - anisotropy ** 2).sqrt();
  const least = LEAST_SPLIT * Math.abs(anisotropy);
  const half = split.abs() < least ? new Complex(least) : split;
  const [middle, root] = [new Complex(0, -anisotropy), new Complex(lambda).sqrt()];
  return [middle.sub(half).mul(root), middle.add(half).mul(root)];
}

/** From (−u′(0), u′(L)) to (u(0), u(L)), row by row, with the impedance of half the interval. */
export function twoSidedMap(equation: Equation, impedance: Impedance, lambda: number): Complex[] {
  const [r1, r2] = ratesOf(equation, lambda);
  const [f1, f2] = [r1, r2].map((rate) => impedance(rate.mul(rate)));
  const scale = r2.mul(f2).sub(r1.mul(f1)).scale(2).inverse();
  // The parts of u that are odd and even about the middle, for odd and for even data.
  const odd = [r2.sub(r1).mul(f1).mul(f2), f1.sub(f2)];
  const even = [r1.div(r2).mul(f1).sub(r2.div(r1).mul(f2)), r2.inverse().sub(r1.inverse())];
  return [1, -1].flatMap((end) => {
    const [toOdd, toEven] = even.map((part, k) => part.add(odd[k].scale(end)));
    return [toEven.add(toOdd).mul(scale), toEven.sub(toOdd).mul(scale)];
  });
}

/** From −u′(0) to u(0) on the half-line: a single entry. */
export function oneSidedMap(equation: Equation, impedance: Impedance, lambda: number): Complex[] {
  return twoSidedMap(equation, impedance, lambda).slice(0, 1);
}

function twoNorm(map: readonly Complex[]): number {
  if (map.length === 1) return map[0].abs();
  const squares = map.reduce((sum, entry) => sum + entry.abs() ** 2, 0);
  const product = 2 * map[0].mul(map[3]).distance(map[1].mul(map[2]));
  return (Math.sqrt(squares + product) + Math.sqrt(Math.max(0, squares - product))) / 2;
}

/** Relative, in the 2-norm. */
export function mapError(own: readonly Complex[], exact: readonly Complex[]): number {
  return twoNorm(own.map((entry, k) => entry.sub(exact[k]))) / twoNorm(exact);
}
