/** The shapes that a region may have, and the checks that it is one. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex, formatNumber } from '../format.js';
import { EPSILON } from '../rounding.js';
import {
  Arc,
  arcPoints,
  cornerTurns,
  OUTLINE_SIDES,
  outlineOf,
  type Boundary,
  type Curve,
} from './boundary.js';
import { diameterOf, following, selfContact, turnsOf, type Outline } from './outline.js';

export interface Ellipse {
  readonly center: Complex;
  readonly semiAxes: readonly [number, number];
}

export interface Disc {
  readonly center: Complex;
  readonly radius: number;
}

export interface HalfDisc extends Disc {
  /** From the centre to the middle of the arc, in radians. */
  readonly direction: number;
}

export interface Sector {
  readonly radii: readonly [number, number];
  readonly halfAngle: number;
  readonly direction: number;
}

export type Region =
  | { readonly polygon: readonly Complex[] }
  | { readonly arcs: { readonly corners: readonly Complex[]; readonly angles: readonly number[] } }
  | { readonly curve: Curve }
  | { readonly ellipse: Ellipse }
  | { readonly disc: Disc }
  | { readonly halfDisc: HalfDisc }
  | { readonly segment: readonly [Complex, Complex] }
  | { readonly sector: Sector };

/** A corner of a chain with a smaller angle is a cusp, and so is one in the outline of a curve. */
const [CORNER_CUSP, CURVE_CUSP] = [1e-9, 0.05];
/** The ends of a closed curve are within this share of its diameter. */
const CLOSED = 1e-9;

/** exp(i·angle), with the multiples of a right angle exact, so that symmetry is. */
export function rotation(angle: number): Complex {
  const exact = (part: number): number => (Math.abs(part) < 4 * EPSILON ? 0 : part);
  return new Complex(exact(Math.cos(angle)), exact(Math.sin(angle)));
}

function refusal(name: string, message: string): InputError {
  return new InputError(`region/${name}`, message);
}

function chain(corners: readonly Complex[], angles: readonly number[] = []): Arc[] {
  return corners
    .map((from, k) => new Arc(from, following(corners, k), angles.at(k)))
    .filter(({ chord }) => !chord.isZero);
}

/** The boundary as it is given, unchecked. */
export function sketchOf(region: Region): Boundary {
  if ('curve' in region) return region;
  if ('polygon' in region) return { arcs: chain(region.polygon) };
  if ('arcs' in region) return { arcs: chain(region.arcs.corners, region.arcs.angles) };
  if ('segment' in region) return { arcs: chain(region.segment), isFlat: true };
  if ('disc' in region)
    return { curve: (t) => region.disc.center.add(Complex.polar(region.disc.radius, t)) };
  if ('ellipse' in region) {
    const { center, semiAxes } = region.ellipse;
    const [a, b] = semiAxes;
    if (a === 0 || b === 0)
      return sketchOf({ segment: [center.sub(new Complex(a, b)), center.add(new Complex(a, b))] });
    return { curve: (t) => center.add(new Complex(a * Math.cos(t), b * Math.sin(t))) };
  }
  if ('halfDisc' in region) {
    const { center, radius, direction } = region.halfDisc;
    const side = rotation(direction).mul(new Complex(0, radius));
    return { arcs: chain([center.sub(side), center.add(side)], [Math.PI, 0]) };
  }
  const { radii, halfAngle, direction } = region.sector;
  const [inner, outer] = radii;
  const [first, last] = [-halfAngle, halfAngle].map((angle) => rotation(direction + angle));
  const corners = [first.scale(outer), last.scale(outer), last.scale(inner), first.scale(inner)];
  const arcs = chain(corners, [2 * halfAngle, 0, -2 * halfAngle, 0]);
  return { arcs, isFlat: halfAngle === 0 || inner === outer };
}

function checkSizes(region: Region): void {
  if ('sector' in region && region.sector.radii[0] > region.sector.radii[1])
    throw refusal('radii', 'The inner radius exceeds the outer one. Give the smaller first.');
  if ('sector' in region && region.sector.halfAngle >= Math.PI)
    throw refusal(
      'annulus',
      'The sector closes round 0, and a region may have no hole. Give a half angle below π, in radians.',
    );
  if (!('arcs' in region)) return;
  const { corners, angles } = region.arcs;
  if (corners.length !== angles.length)
    throw refusal(
      'angles',
      `There are ${corners.length} corners and ${angles.length} angles. Give one angle for the arc that leaves each corner.`,
    );
}

function checkClosed(curve: Curve, outline: Outline): void {
  const undefinedAt = outline.findIndex((z) => !z.isFinite);
  if (undefinedAt >= 0) {
    const t = formatNumber((2 * Math.PI * undefinedAt) / OUTLINE_SIDES);
    throw refusal('not-finite', `The curve is not finite at t = ${t}. Check its formula.`);
  }
  const [start, end] = [outline[0], curve(2 * Math.PI)];
  if (start.distance(end) <= CLOSED * diameterOf(outline) + 4 * EPSILON * start.abs()) return;
  throw refusal(
    'open',
    `The curve starts at ${formatComplex(start)} and ends at ${formatComplex(end)}. Give a formula of period 2π.`,
  );
}

function checkSimple(boundary: Boundary, outline: Outline): void {
  const isCurve = 'curve' in boundary;
  const turns = isCurve ? turnsOf(outline) : cornerTurns(boundary.arcs);
  const cusp = turns.findIndex(
    (turn) => !(Math.PI - Math.abs(turn) > (isCurve ? CURVE_CUSP : CORNER_CUSP)),
  );
  if (cusp >= 0) {
    const at = formatComplex(isCurve ? outline[cusp] : boundary.arcs[cusp].from);
    throw refusal(
      'cusp',
      `The boundary turns back on itself at ${at}. Open that cusp or slit to an angle, or give a "segment".`,
    );
  }
  const contact = selfContact(outline);
  if (!contact) return;
  const starts = isCurve ? [] : boundary.arcs.flatMap((arc) => arcPoints(arc).map(() => arc.from));
  const [first, second] = contact.sides.map((side) =>
    isCurve
      ? `t = ${formatNumber((2 * Math.PI * side) / OUTLINE_SIDES, 3)}`
      : `the side from ${formatComplex(starts[side])}`,
  );
  const remedy = isCurve
    ? 'Give a curve that goes round once'
    : 'List the corners in their order along the boundary';
  throw refusal(
    'self-intersection',
    `The boundary meets itself at ${formatComplex(contact.at)}, on ${first} and ${second}. ${remedy}.`,
  );
}

/** The boundary, anticlockwise. Refuses whatever is not a region without holes. */
export function boundaryOf(region: Region): Boundary {
  checkSizes(region);
  const boundary = sketchOf(region);
  const outline = outlineOf(boundary);
  if ('curve' in region) checkClosed(region.curve, outline);
  if (!(diameterOf(outline) > 0 && outline.length > 0))
    throw refusal('point', 'The region is a single point. Give it some extent.');
  if (!('curve' in region || 'polygon' in region || 'arcs' in region)) return boundary;
  checkSimple(boundary, outline);
  if (turnsOf(outline).reduce((sum, turn) => sum + turn) > 0) return boundary;
  if ('curve' in boundary) return { curve: (t) => boundary.curve(2 * Math.PI - t) };
  return { arcs: boundary.arcs.map((arc) => arc.reversed()).reverse() };
}
