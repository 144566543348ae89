/** The nodes at which the double-layer equation is solved, and the kernel sums over them. */
import { Complex } from '../complex.js';
import { native } from '../linalg/native.js';
import { Vector } from '../linalg/vector.js';
import { smallest } from '../rounding.js';
import { boundaryRule, cornerTurns, type Arc, type Boundary } from './boundary.js';

/** A wedge narrower than this needs more nodes for its integrals than for its unknowns. */
const WEDGE = (150 * Math.PI) / 180;
const MAX_OVERSAMPLING = 75;

/** It lies at `anchor` + `offset`, so that nodes next to a corner keep their distances. */
interface Node {
  readonly anchor: Complex;
  readonly offset: Complex;
  /** Its dz. */
  readonly step: Complex;
}

export class Nodes {
  readonly points: readonly Complex[];
  readonly steps: readonly Complex[];
  private readonly packed: Float64Array;

  constructor(private readonly list: readonly Node[]) {
    this.points = list.map(({ anchor, offset }) => anchor.add(offset));
    this.steps = list.map(({ step }) => step);
    const flat = list.flatMap(({ anchor, offset, step }) => [anchor, offset, step]);
    this.packed = Vector.of(flat).toComplex().data;
  }

  static at(points: readonly Complex[], steps: readonly Complex[]): Nodes {
    return new Nodes(points.map((anchor, j) => ({ anchor, offset: Complex.ZERO, step: steps[j] })));
  }

  /** The nodes in the coordinate (z − origin)/size. */
  relativeTo(origin: Complex, size: number): Nodes {
    const unit = new Complex(size);
    return new Nodes(
      this.list.map(({ anchor, offset, step }) => ({
        anchor: anchor.sub(origin).div(unit),
        offset: offset.div(unit),
        step: step.div(unit),
      })),
    );
  }

  /** Σ_j Im(dz_j/(z_j − z_i))·(σ_j − σ_i), at the middle node i of every `stride` nodes. */
  layerSums(density: Vector, stride: number): Vector {
    return new Vector(native.doubleLayerSums(this.packed, density.toComplex().data, stride), true);
  }

  /**
   * The map that takes the nodes to `images`, by the barycentric Cauchy formula. Outside, that is
   * applied to the map divided by z, which is analytic at infinity.
   */
  interpolant(
    images: readonly Complex[],
    isOutside: boolean,
  ): (points: readonly Complex[]) => Complex[] {
    const divided = (value: Complex, j: number): Complex =>
      isOutside ? value.div(this.points[j]) : value;
    const { packed } = new Nodes(
      this.list.map((node, j) => ({ ...node, step: divided(node.step, j) })),
    );
    const values = Vector.of(images.map(divided)).toComplex().data;
    return (points) => {
      const found = native.barycentricCauchy(packed, values, Vector.of(points).toComplex().data);
      return new Vector(found, true)
        .toArray()
        .map((value, k) => (isOutside ? value.mul(points[k]) : value));
    };
  }
}

/** Kress's substitution, whose first `order` − 1 derivatives vanish at the ends, for τ ≤ ½. */
function graded(tau: number, order: number): { share: number; slope: number } {
  const [x, cubic] = [1 - 2 * tau, 1 / order - 0.5];
  const v = 2 * tau * (1 / order - cubic * (1 + x + x * x));
  const rate = 2 / order - 6 * cubic * x * x;
  const share = 1 / (1 + ((1 - v) / v) ** order);
  return { share, slope: (order * rate * share * (1 - share)) / (v * (1 - v)) };
}

function arcNodes(arc: Arc, count: number, order: number): Node[] {
  const back = arc.reversed();
  return Array.from({ length: count }, (_, j) => {
    const isFar = 2 * j >= count;
    const { share, slope } = graded((isFar ? count - j - 0.5 : j + 0.5) / count, order);
    const from = isFar ? back : arc;
    const step = from.slope(share).scale((isFar ? -slope : slope) / count);
    return { anchor: from.from, offset: from.offset(share), step };
  });
}

/** `count` nodes on a curve, or on each arc, where they crowd at the corners to this `order`. */
export function nodesOn(boundary: Boundary, count: number, order: number): Nodes {
  if ('arcs' in boundary)
    return new Nodes(boundary.arcs.flatMap((arc) => arcNodes(arc, count, order)));
  const { points, steps } = boundaryRule(boundary, count);
  return Nodes.at(points, steps);
}

/** The odd number of nodes for each unknown. */
export function oversamplingFor(boundary: Boundary): number {
  if ('curve' in boundary) return 1;
  const narrowest = smallest(cornerTurns(boundary.arcs).map((turn) => Math.PI - Math.abs(turn)));
  const wanted = Math.min(MAX_OVERSAMPLING, Math.round(WEDGE / narrowest - 0.1));
  return Math.max(1, wanted - 1 + (wanted % 2));
}
