/** Plane geometry of a closed chain of straight sides, given by its corners. */
import { Complex } from '../complex.js';
import { largest, smallest } from '../rounding.js';

export type Outline = readonly Complex[];

/** Sides nearer than this share of the diameter touch. */
const TOUCHING = 1e-12;
const SCAN_LINES = 41;
/** The centroid is preferred unless another point has this much more room. */
const ROOMIER = 1.01;

export function following<T>(ring: readonly T[], index: number): T {
  return ring[(index + 1) % ring.length];
}

export function preceding<T>(ring: readonly T[], index: number): T {
  return ring[(index + ring.length - 1) % ring.length];
}

function cross(a: Complex, b: Complex): number {
  return a.re * b.im - a.im * b.re;
}

/** Within √2 of the greatest distance between two points, and never below it. */
export function diameterOf(points: Outline): number {
  const [xs, ys] = [points.map(({ re }) => re), points.map(({ im }) => im)];
  return Math.hypot(largest(xs) - smallest(xs), largest(ys) - smallest(ys));
}

/** The angle through which the chain turns at each corner, positive to the left. */
export function turnsOf(outline: Outline): number[] {
  return outline.map((z, k) =>
    following(outline, k)
      .sub(z)
      .div(z.sub(preceding(outline, k)))
      .arg(),
  );
}

/** Whether a point that is not on the chain lies within it. */
export function encloses(outline: Outline, point: Complex): boolean {
  let winding = 0;
  outline.forEach((from, k) => {
    const to = following(outline, k);
    if (from.im <= point.im === to.im <= point.im) return;
    const x = from.re + ((point.im - from.im) / (to.im - from.im)) * (to.re - from.re);
    if (x > point.re) winding += Math.sign(to.im - from.im);
  });
  return winding !== 0;
}

function distanceToSide(from: Complex, to: Complex, point: Complex): number {
  const along = point.sub(from).div(to.sub(from)).re || 0;
  return point.distance(from.add(to.sub(from).scale(Math.max(0, Math.min(1, along)))));
}

export function distanceTo(outline: Outline, point: Complex): number {
  return smallest(outline.map((from, k) => distanceToSide(from, following(outline, k), point)));
}

function meeting([a, b]: Complex[], [c, d]: Complex[], margin: number): Complex | undefined {
  const touch =
    [a, b].find((end) => distanceToSide(c, d, end) <= margin) ??
    [c, d].find((end) => distanceToSide(a, b, end) <= margin);
  if (touch) return touch;
  const [atC, atD] = [c, d].map((end) => end.sub(a).div(b.sub(a)));
  if (atC.im * atD.im >= 0) return undefined;
  const along = cross(atC, atD) / (atD.im - atC.im);
  return along > 0 && along < 1 ? a.add(b.sub(a).scale(along)) : undefined;
}

/** A place where two sides that are not neighbours cross or touch. */
export function selfContact(outline: Outline): { at: Complex; sides: number[] } | undefined {
  const margin = TOUCHING * diameterOf(outline);
  const sides = outline.map((from, k) => [from, following(outline, k)]);
  const areApart = ([a, b]: Complex[], [c, d]: Complex[]): boolean =>
    Math.abs(a.re + b.re - c.re - d.re) > Math.abs(a.re - b.re) + Math.abs(c.re - d.re) + margin ||
    Math.abs(a.im + b.im - c.im - d.im) > Math.abs(a.im - b.im) + Math.abs(c.im - d.im) + margin;
  for (let j = 0; j < sides.length; j++) {
    for (let k = j + 2; k < sides.length - Number(j === 0); k++) {
      const at = areApart(sides[j], sides[k]) ? undefined : meeting(sides[j], sides[k], margin);
      if (at) return { at, sides: [j, k] };
    }
  }
  return undefined;
}

function centroidOf(outline: Outline): Complex {
  const unit = diameterOf(outline);
  const local = outline.map((z) => z.sub(outline[0]).scale(1 / unit));
  let [moment, area] = [Complex.ZERO, 0];
  local.forEach((from, k) => {
    const to = following(local, k);
    area += cross(from, to);
    moment = moment.add(from.add(to).scale(cross(from, to) / 3));
  });
  return outline[0].add(moment.scale(unit / area));
}

/** The middle of each stretch of a horizontal line that lies inside. */
function middlesAt(outline: Outline, height: number): Complex[] {
  const crossings = outline.flatMap((from, k) => {
    const to = following(outline, k);
    if (from.im <= height === to.im <= height) return [];
    return [from.re + ((height - from.im) / (to.im - from.im)) * (to.re - from.re)];
  });
  crossings.sort((a, b) => a - b);
  return crossings.flatMap((x, k) =>
    k % 2 ? [new Complex((crossings[k - 1] + x) / 2, height)] : [],
  );
}

/** A point inside that is about as far from the chain as any. */
export function roomiestPoint(outline: Outline): Complex {
  const heights = outline.map(({ im }) => im);
  const [low, high] = [smallest(heights), largest(heights)];
  const candidates = Array.from({ length: SCAN_LINES }, (_, k) =>
    middlesAt(outline, low + ((high - low) * (k + 0.5)) / SCAN_LINES),
  ).flat();
  const rooms = candidates.map((point) => distanceTo(outline, point));
  const centroid = centroidOf(outline);
  const isRoomy =
    encloses(outline, centroid) && ROOMIER * distanceTo(outline, centroid) >= largest(rooms);
  return isRoomy ? centroid : candidates[rooms.indexOf(largest(rooms))];
}

/** Anticlockwise, without corners that stand out by less than `flatness` of the diameter. */
export function convexHull(points: Outline, flatness: number): Complex[] {
  const margin = flatness * diameterOf(points);
  const sorted = points.toSorted((a, b) => a.re - b.re || a.im - b.im);
  const standsOut = (from: Complex, corner: Complex, to: Complex): number =>
    -corner.sub(from).div(to.sub(from)).im * to.distance(from);
  const halves = [sorted, sorted.toReversed()].flatMap((run) => {
    const half: Complex[] = [];
    for (const z of run) {
      while (half.length > 1 && !(standsOut(half[half.length - 2], half[half.length - 1], z) > 0))
        half.pop();
      half.push(z);
    }
    return half.slice(0, -1);
  });
  for (let k = halves.length - 1; k >= 0 && halves.length > 2; k--) {
    if (distanceToSide(preceding(halves, k), following(halves, k), halves[k]) <= margin)
      halves.splice(k, 1);
  }
  return halves;
}
