/** Quadrature rules on [0, 1]. */
import { tridiagonalEigenEnds } from './linalg/decompositions.js';

export interface Rule {
  /** Ascending. */
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

/** From the asymptotic guess, Newton's method reaches rounding level within so many steps. */
const NEWTON_STEPS = 6;

/** The Legendre polynomial of this degree and its derivative, for |x| < 1. */
function legendre(degree: number, x: number): { value: number; slope: number } {
  let [below, value] = [1, x];
  for (let k = 2; k <= degree; k++)
    [below, value] = [value, ((2 * k - 1) * x * value - (k - 1) * below) / k];
  return { value, slope: (degree * (below - x * value)) / ((1 - x) * (1 + x)) };
}

/** Exact up to degree 2·count − 1. */
export function gaussLegendre(count: number): Rule {
  const roots = Array.from({ length: count }, (_, k) => {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(count, x);
      x -= value / slope;
    }
    return x;
  });
  return {
    nodes: roots.map((x) => (1 + x) / 2),
    weights: roots.map((x) => 1 / ((1 - x) * (1 + x) * legendre(count, x).slope ** 2)),
  };
}

export function integrate({ nodes, weights }: Rule, f: (x: number) => number): number {
  return nodes.reduce((sum, x, k) => sum + weights[k] * f(x), 0);
}

/** The closed rule on `count` ≥ 2 equally spaced nodes: 2 is the trapezoidal rule, 3 Simpson's. */
export function newtonCotes(count: number): Rule {
  const nodes = Array.from({ length: count }, (_, k) => k / (count - 1));
  const exact = gaussLegendre(count);
  const cardinal = (node: number, x: number): number =>
    nodes.reduce(
      (product, other) => (other === node ? product : (product * (x - other)) / (node - other)),
      1,
    );
  return { nodes, weights: nodes.map((node) => integrate(exact, (x) => cardinal(node, x))) };
}

/** The rule on each of so many equal panels. Neighbours share a common node. */
export function composite(rule: Rule, panels: number): Rule {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let panel = 0; panel < panels; panel++) {
    rule.nodes.forEach((x, k) => {
      const node = (panel + x) / panels;
      const shared = node === nodes.at(-1) ? (weights.pop() ?? 0) : 0;
      if (node !== nodes.at(-1)) nodes.push(node);
      weights.push(shared + rule.weights[k] / panels);
    });
  }
  return { nodes, weights };
}

/** For the integral of x^exponent·f(x), with exponent > −1 (Golub and Welsch, 1969). */
export function gaussJacobi(count: number, exponent: number): Rule {
  const diagonal = Array.from({ length: count }, (_, k) => {
    const s = 2 * k + exponent;
    return (1 + (k === 0 ? exponent / (s + 2) : exponent ** 2 / (s * (s + 2)))) / 2;
  });
  const off = Array.from({ length: count - 1 }, (_, j) => {
    const s = 2 * (j + 1) + exponent;
    return ((j + 1) * (j + 1 + exponent)) / (s * Math.sqrt((s - 1) * (s + 1)));
  });
  const { values, first } = tridiagonalEigenEnds(diagonal, off);
  return { nodes: [...values], weights: [...first].map((v) => v ** 2 / (exponent + 1)) };
}

/** For integrands that are singular at the ends. `rests` holds each 1 − x to full accuracy. */
export function tanhSinh(step: number, reach: number): Rule & { readonly rests: number[] } {
  const half = Math.round(reach / step);
  const times = Array.from({ length: 2 * half + 1 }, (_, k) => (k - half) * step);
  const nodes = times.map((t) => 1 / (1 + Math.exp(-Math.PI * Math.sinh(t))));
  const rests = nodes.toReversed();
  const weights = times.map((t, k) => step * Math.PI * Math.cosh(t) * nodes[k] * rests[k]);
  return { nodes, rests, weights };
}
