/** The edge of a region: a smooth closed curve, or a chain of segments and circular arcs. */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { gaussLegendre } from '../quadrature.js';
import { preceding, turnsOf, type Outline } from './outline.js';
import { periodicDerivative } from './periodic.js';

/** An outline has this many sides for a curve or a full circle. */
export const OUTLINE_SIDES = 1024;

export class Arc {
  readonly chord: Complex;

  /** Its tangent turns through `angle`, positive to the left. A segment has the angle 0. */
  constructor(
    readonly from: Complex,
    readonly to: Complex,
    readonly angle = 0,
  ) {
    this.chord = to.sub(from);
  }

  /** From the start to the point at this share of the length, without cancellation. */
  offset(share: number): Complex {
    const half = this.angle / 2;
    if (half === 0) return this.chord.scale(share);
    return this.chord.mul(
      Complex.polar(Math.sin(half * share) / Math.sin(half), half * (share - 1)),
    );
  }

  at(share: number): Complex {
    return this.from.add(this.offset(share));
  }

  slope(share: number): Complex {
    const half = this.angle / 2;
    if (half === 0) return this.chord;
    return this.chord.mul(Complex.polar(half / Math.sin(half), half * (2 * share - 1)));
  }

  reversed(): Arc {
    return new Arc(this.to, this.from, -this.angle);
  }
}

/** Of period 2π. */
export type Curve = (t: number) => Complex;

/** A flat region, such as a segment, is run through forth and back. */
export type Boundary =
  | { readonly arcs: readonly Arc[]; readonly isFlat?: boolean }
  | { readonly curve: Curve; readonly isFlat?: undefined };

/** Points in order along a boundary, each with its dz in a rule of integration. */
export interface BoundaryRule {
  readonly points: readonly Complex[];
  readonly steps: readonly Complex[];
}

export function curvePoints(curve: Curve, count: number): Complex[] {
  return Array.from({ length: count }, (_, k) => curve((2 * Math.PI * k) / count));
}

export function arcPoints(arc: Arc): Complex[] {
  const share = Math.abs(arc.angle) / (2 * Math.PI);
  const count = share === 0 ? 1 : Math.max(4, Math.ceil(share * OUTLINE_SIDES));
  return Array.from({ length: count }, (_, k) => arc.at(k / count));
}

export function outlineOf(boundary: Boundary): Outline {
  return 'curve' in boundary
    ? curvePoints(boundary.curve, OUTLINE_SIDES)
    : boundary.arcs.flatMap(arcPoints);
}

export function cornersOf(boundary: Boundary): Complex[] {
  return 'arcs' in boundary ? boundary.arcs.map(({ from }) => from) : [];
}

/** The angle through which the tangent jumps at the start of each arc. */
export function cornerTurns(arcs: readonly Arc[]): number[] {
  return arcs.map((arc, k) => arc.slope(0).div(preceding(arcs, k).slope(1)).arg());
}

/** How far the tangent turns in all, to either side: 2π for a convex region. */
export function totalRotation(boundary: Boundary): number {
  const turns =
    'curve' in boundary
      ? turnsOf(outlineOf(boundary))
      : [...cornerTurns(boundary.arcs), ...boundary.arcs.map(({ angle }) => angle)];
  return turns.reduce((sum, turn) => sum + Math.abs(turn), 0);
}

/** The trapezoidal rule on a curve, or Gauss's on each arc, with `count` points. */
export function boundaryRule(boundary: Boundary, count: number): BoundaryRule {
  if ('curve' in boundary) {
    const points = curvePoints(boundary.curve, count);
    const slopes = periodicDerivative(Vector.of(points.map((z) => z.sub(points[0]))));
    return { points, steps: slopes.times((2 * Math.PI) / count).toArray() };
  }
  const { nodes, weights } = gaussLegendre(count);
  return {
    points: boundary.arcs.flatMap((arc) => nodes.map((x) => arc.at(x))),
    steps: boundary.arcs.flatMap((arc) => nodes.map((x, k) => arc.slope(x).scale(weights[k]))),
  };
}

export function pieceCount(boundary: Boundary): number {
  return 'curve' in boundary ? 1 : boundary.arcs.length;
}

/** The point at a position that grows by 1 along each piece, and slows down at corners. */
export function pointAt(boundary: Boundary, position: number): Complex {
  const count = pieceCount(boundary);
  const turned = (position + count) % count;
  if ('curve' in boundary) return boundary.curve(2 * Math.PI * turned);
  return boundary.arcs[Math.floor(turned)].at(Math.sin((Math.PI / 2) * (turned % 1)) ** 2);
}
