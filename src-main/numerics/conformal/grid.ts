/** The image of a polar grid, which shows a map at a glance. */
import { Complex } from '../complex.js';
import type { ConformalMap, Side } from './map.js';
import { circlePoints } from './periodic.js';

const RADII = {
  interior: [0.2, 0.4, 0.6, 0.75, 0.87, 0.95],
  exterior: [1.05, 1.15, 1.3, 1.5, 1.75, 2],
};
const [RAYS, RAY_POINTS, CIRCLE_POINTS] = [24, 24, 192];

export function polarGrid(
  { fromDisc }: Pick<ConformalMap, 'fromDisc'>,
  side: Side,
): { circles: Complex[][]; rays: Complex[][] } {
  const reach = side === 'interior' ? -1 : 1;
  // The points crowd towards the boundary, where the rays bend most.
  const radii = Array.from(
    { length: RAY_POINTS + 1 },
    (_, k) => 1 + reach * ((k + 0.1) / (RAY_POINTS + 0.1)) ** 2,
  );
  return {
    circles: RADII[side].map((radius) =>
      fromDisc([...circlePoints(CIRCLE_POINTS, radius), new Complex(radius)]),
    ),
    rays: circlePoints(RAYS).map((w) => fromDisc(radii.map((radius) => w.scale(radius)))),
  };
}
