/** A region of the complex plane. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { positiveNumber } from './accuracy.js';
import { complexNumber, field, oneOf, realNumber, record } from './building.js';

const OUTLINE_POINTS = 240;

const ellipse = record({
  center: field(complexNumber, {
    title: 'Centre',
    description: 'A complex number.',
    widget: 'number',
  }),
  semiAxes: field(z.tuple([positiveNumber, positiveNumber]), {
    title: 'Semi-axes',
    description: 'Along the real and the imaginary axis.',
    widget: 'numbers',
  }),
});

const sector = record({
  radii: field(z.tuple([realNumber(z.number().min(0)), positiveNumber]), {
    title: 'Radii',
    description: 'The inner and the outer one.',
    widget: 'numbers',
  }),
  halfAngle: field(positiveNumber, {
    title: 'Half angle',
    description: 'In radians.',
    widget: 'number',
  }),
  direction: field(realNumber().default(0), {
    title: 'Direction',
    description: 'Of its axis, in radians.',
    widget: 'number',
    placeholder: '0',
  }),
});

export const regionField = field(
  oneOf(
    [
      record({
        polygon: field(z.array(complexNumber).min(3), {
          title: 'Corners',
          description: 'In either orientation.',
          widget: 'numbers',
        }),
      }).meta({
        title: 'Polygon',
        description: 'Click to add a corner, drag to move one, and double-click to remove it.',
        samples: [{ polygon: ['-1-1i', '1-1i', '1+1i', '-1+1i'] }],
      }),
      record({
        curve: field(z.string(), {
          title: 'z(t)',
          description: 'A formula in t, from 0 to 2π.',
          widget: 'formula',
        }),
      }).meta({
        title: 'Curve',
        description: 'The inside of a closed curve.',
        samples: [{ curve: 'exp(i*t) + 0.2*exp(-3i*t)' }],
      }),
      record({
        ellipse: field(ellipse, { title: 'Ellipse', description: 'Its centre and size.' }),
      }).meta({
        title: 'Ellipse',
        description: 'With its axes along those of the plane.',
        samples: [{ ellipse: { center: 0, semiAxes: [2, 1] } }],
      }),
      record({
        sector: field(sector, { title: 'Sector', description: 'Its radii and angles.' }),
      }).meta({
        title: 'Sector',
        description: 'A part of an annulus around 0.',
        samples: [{ sector: { radii: [0.5, 1], halfAngle: 'pi/4' } }],
      }),
    ],
    '{"polygon": […]}, {"curve": formula}, {"ellipse": {…}} or {"sector": {…}}',
  ),
  { title: 'Region', description: 'A region of the complex plane.', widget: 'region' },
);

/** Points along the boundary, for drawing it. Those of a polygon are its corners. */
export function outlineOf(region: z.output<typeof regionField>): Complex[] {
  if ('polygon' in region) return region.polygon;
  const shares = Array.from({ length: OUTLINE_POINTS }, (_, k) => k / OUTLINE_POINTS);
  if ('curve' in region) {
    const at = compile(bind(parseFormula(region.curve, ['t'])), ['t']);
    return shares
      .map((share) => at([new Complex(2 * Math.PI * share)]))
      .filter(({ isFinite }) => isFinite);
  }
  if ('ellipse' in region) {
    const { center, semiAxes } = region.ellipse;
    const turns = shares.map((share) => Complex.polar(1, 2 * Math.PI * share));
    return turns.map(({ re, im }) => center.add(new Complex(semiAxes[0] * re, semiAxes[1] * im)));
  }
  const { radii, halfAngle, direction } = region.sector;
  const arc = (radius: number): Complex[] =>
    [...shares, 1].map((share) => Complex.polar(radius, direction + halfAngle * (2 * share - 1)));
  return [...arc(radii[1]), ...arc(radii[0]).reverse()];
}
