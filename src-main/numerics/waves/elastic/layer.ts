/**
 * The optimal absorbing layer of elasticity, after Lisitsa (2008). Its admittance is the best uniform
 * approximation of type (k, k − 1) to √Λ on [0, 1], which a Remez iteration on its nodes finds.
 */
import { Complex } from '../../complex.js';
import { DenseMatrix } from '../../linalg/dense.js';
import { DOUBLES } from '../../rational/arithmetic.js';
import { euclid, withRoots } from '../../rational/continued-fraction.js';
import { largest, smallest } from '../../rounding.js';

export const MAX_ELASTIC_SIZE = 30;
/** The peaks of the error are level once their logarithms differ by this much for each cell. */
const LEVEL = 1e-13;
const MAX_ITERATIONS = 30;
const BISECTIONS = 50;

export interface ElasticLayer {
  /** The number of cells, k. */
  readonly size: number;
  /** The slowest speed that it is made for. */
  readonly speed: number;
  /** ĥ₁, h₁, ĥ₂ and so on from the interface outward. They are speeds. */
  readonly steps: readonly number[];
  /** The slownesses across the layer that are absorbed exactly, times the speed. */
  readonly nodes: readonly number[];
  /** The largest error of the admittance, times the speed. */
  readonly error: number;
}

function sumOver(nodes: readonly number[], term: (node: number) => number): number {
  return nodes.reduce((sum, node) => sum + term(node), 0);
}

function ratioAt(nodes: readonly number[], s: number): number {
  return nodes.reduce((product, node) => (product * (node - s)) / (node + s), 1);
}

/** The admittance at Λ = s², less s, of the layer of speed 1 with these nodes. */
export function admittanceError(nodes: readonly number[], s: number): number {
  if (s === 0) return 1 / sumOver(nodes, (node) => 1 / node);
  const ratio = ratioAt(nodes, s);
  return (2 * s * ratio) / (1 - ratio);
}

/** The derivatives of the logarithm of that error by those of the nodes. They sum to 1 at a peak. */
function sensitivities(nodes: readonly number[], s: number): number[] {
  if (s === 0) return nodes.map((node) => admittanceError(nodes, 0) / node);
  const gap = 1 - ratioAt(nodes, s);
  return nodes.map((node) => (2 * node * s) / ((node - s) * (node + s) * gap));
}

function peakBetween(nodes: readonly number[], low: number, high: number): number {
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = Math.sqrt(low * high);
    if (sumOver(sensitivities(nodes, middle), (term) => term) < 1) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}

/** Multiplies the nodes by the exponentials of as much of a change as keeps them in order. */
function moved(nodes: readonly number[], change: readonly number[]): number[] {
  for (let share = 1; share > 0; share /= 2) {
    const trial = nodes.map((node, j) => node * Math.exp(share * change[j]));
    if (trial.every((node, j) => node < (trial.at(j + 1) ?? 1))) return trial;
  }
  return [...nodes];
}

function bestNodes(size: number): number[] {
  const count = 2 * size;
  let nodes = Array.from({ length: count }, (_, j) =>
    Math.exp(-1.2 * Math.PI * (Math.sqrt(count) - Math.sqrt(j + 0.5))),
  );
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const peaks = [0, ...nodes.slice(1).map((node, j) => peakBetween(nodes, nodes[j], node)), 1];
    const heights = peaks.map((s) => Math.log(Math.abs(admittanceError(nodes, s))));
    if (largest(heights) - smallest(heights) < LEVEL * size) return nodes;
    // The last unknown is the common height.
    const rows = peaks.map((s) => [...sensitivities(nodes, s), -1]);
    const change = DenseMatrix.build(count + 1, count + 1, (i, j) => new Complex(rows[i][j])).solve(
      DenseMatrix.build(count + 1, 1, (i) => new Complex(heights[0] - heights[i])),
    );
    nodes = moved(nodes, [...change.column(0).data]);
  }
  throw new Error(`The nodes of an elastic layer of ${size} cells did not settle.`);
}

const knownNodes = new Map<number, readonly number[]>();

export function elasticLayer(size: number, speed: number): ElasticLayer {
  const nodes = knownNodes.get(size) ?? bestNodes(size);
  knownNodes.set(size, nodes);
  // The admittance is the even part of Π(s + node), over its odd part divided by s.
  const coefficients = withRoots(
    nodes.map((node) => new Complex(-node)),
    DOUBLES,
  );
  const [even, odd] = [0, 1].map((parity) => coefficients.filter((_, j) => j % 2 === parity));
  const steps = euclid(even, odd).map((term) => speed * term.re);
  return { size, speed, steps, nodes, error: admittanceError(nodes, 0) };
}

/** The least layer that is good enough, or else the largest one allowed. */
export function leastLayer(
  speed: number,
  most: number,
  isEnough: (layer: ElasticLayer) => boolean,
): ElasticLayer {
  for (let size = 1; ; size++) {
    const layer = elasticLayer(size, speed);
    if (size >= most || isEnough(layer)) return layer;
  }
}
