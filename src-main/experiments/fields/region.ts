/** A region of the complex plane. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { outlineOf } from '../../numerics/conformal/boundary.js';
import { boundaryOf, sketchOf, type Region } from '../../numerics/conformal/region.js';
import { atField, InputError } from '../../numerics/errors.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { positiveNumber } from './accuracy.js';
import { complexNumber, field, oneOf, realNumber, record, wholeNumber } from './building.js';

const MAX_CORNERS = 2000;

export const curveField = field(z.string(), {
  title: 'z(t)',
  description: 'A formula in t, from 0 to 2π.',
  widget: 'formula',
});

const nonNegative = realNumber(z.number().min(0));
const center = field(complexNumber, {
  title: 'Centre',
  description: 'A complex number.',
  widget: 'number',
});
const radius = field(positiveNumber, {
  title: 'Radius',
  description: 'A positive number.',
  widget: 'number',
});
const direction = field(realNumber().default(0), {
  title: 'Direction',
  description: 'Of its axis, in radians.',
  widget: 'number',
  placeholder: '0',
});

function corners(least: number): z.ZodArray<typeof complexNumber> {
  return field(z.array(complexNumber).min(least).max(MAX_CORNERS), {
    title: 'Corners',
    description: 'In either orientation.',
    widget: 'numbers',
  });
}

const ellipse = record({
  center,
  semiAxes: field(z.tuple([nonNegative, nonNegative]), {
    title: 'Semi-axes',
    description: 'Along the real and the imaginary axis.',
    widget: 'numbers',
  }),
});

const sector = record({
  radii: field(z.tuple([nonNegative, positiveNumber]), {
    title: 'Radii',
    description: 'The inner and the outer one.',
    widget: 'numbers',
  }),
  halfAngle: field(nonNegative, {
    title: 'Half angle',
    description: 'In radians.',
    widget: 'number',
  }),
  direction,
});

const arcs = record({
  corners: corners(2),
  angles: field(
    z.array(
      realNumber(
        z
          .number()
          .gt(-2 * Math.PI)
          .lt(2 * Math.PI),
      ),
    ),
    {
      title: 'Angles',
      description: 'How far the arc from each corner turns to the left, in radians. 0 is straight.',
      widget: 'numbers',
    },
  ),
});

const regionSchema = oneOf(
  [
    record({ polygon: corners(3) }).meta({
      title: 'Polygon',
      description: 'Click to add a corner, drag to move one, and double-click to remove it.',
      samples: [{ polygon: ['-1-1i', '1-1i', '1+1i', '-1+1i'] }],
    }),
    record({ curve: curveField }).meta({
      title: 'Curve',
      description: 'The inside of a closed curve.',
      samples: [{ curve: 'exp(i*t) + 0.2*exp(-3i*t)' }],
    }),
    record({ arcs: field(arcs, { title: 'Arcs', description: 'Their ends and angles.' }) }).meta({
      title: 'Chain of arcs',
      description: 'Circular arcs and segments from corner to corner.',
      samples: [{ arcs: { corners: ['-1-1i', '1-1i', '1i'], angles: [0, 1.5, -0.5] } }],
    }),
    record({
      ellipse: field(ellipse, { title: 'Ellipse', description: 'Its centre and size.' }),
    }).meta({
      title: 'Ellipse',
      description: 'With its axes along those of the plane.',
      samples: [{ ellipse: { center: 0, semiAxes: [2, 1] } }],
    }),
    record({
      disc: field(record({ center, radius }), {
        title: 'Disc',
        description: 'Its centre and size.',
      }),
    }).meta({
      title: 'Disc',
      description: 'The inside of a circle.',
      samples: [{ disc: { center: 0, radius: 1 } }],
    }),
    record({
      halfDisc: field(record({ center, radius, direction }), {
        title: 'Half disc',
        description: 'The centre lies on its straight side.',
      }),
    }).meta({
      title: 'Half disc',
      description: 'It bulges in the given direction.',
      samples: [{ halfDisc: { center: 0, radius: 1 } }],
    }),
    record({
      segment: field(z.tuple([complexNumber, complexNumber]), {
        title: 'Ends',
        description: 'Two complex numbers.',
        widget: 'numbers',
      }),
    }).meta({
      title: 'Segment',
      description: 'It has an outside only.',
      samples: [{ segment: [-1, 1] }],
    }),
    record({
      sector: field(sector, { title: 'Sector', description: 'Its radii and angles.' }),
    }).meta({
      title: 'Sector',
      description: 'A part of an annulus around 0.',
      samples: [{ sector: { radii: [0.5, 1], halfAngle: 'pi/4' } }],
    }),
  ],
  '{"polygon": […]}, {"curve": formula}, {"segment": [a, b]}, or an object under "arcs", "ellipse", "disc", "halfDisc" or "sector"',
);

export type RegionSource = z.output<typeof regionSchema>;

export const regionField = field(regionSchema, {
  title: 'Region',
  description: 'A region of the complex plane.',
  widget: 'region',
});

/** The options of a Faber method for a matrix. */
export const faberFields = {
  region: field(regionSchema.optional(), {
    title: 'Region',
    description: 'It should hold the spectrum of the matrix.',
    widget: 'region',
    methods: ['faber'],
    placeholder: 'From the matrix',
  }),
  regionFrom: field(z.enum(['field-of-values', 'ritz-values', 'entries']).optional(), {
    title: 'Region from',
    description:
      'Without a region: a rectangle round the field of values, the hull of 14 Ritz values, or Gershgorin’s rectangle, which costs no products.',
    advanced: true,
    methods: ['faber'],
    placeholder: 'field-of-values',
  }),
  terms: field(wholeNumber(1, 200).optional(), {
    title: 'Laurent terms',
    description: 'The recurrence keeps so many terms of the map, and holds as many vectors.',
    widget: 'number',
    advanced: true,
    methods: ['faber'],
    placeholder: '6 for an exponential, all for a series',
  }),
};

export function regionOf(source: RegionSource): Region {
  if (!('curve' in source)) return source;
  const expression = atField(['region', 'curve'], () => bind(parseFormula(source.curve, ['t'])));
  const at = compile(expression, ['t']);
  return { curve: (t) => at([new Complex(t)]) };
}

export function checkRegion({
  region,
  regionFrom,
}: {
  region?: RegionSource;
  regionFrom?: string;
}): void {
  if (!region) return;
  if (regionFrom !== undefined) {
    throw new InputError(
      'experiment/unused-field',
      'This applies only when no "region" is given. Remove one of the two.',
      ['regionFrom'],
    );
  }
  const shape = regionOf(region);
  atField(['region'], () => boundaryOf(shape));
}

/** Points along the boundary, for drawing it even if it is mistaken. Those of a polygon are its corners. */
export function sketchedOutline(source: RegionSource): readonly Complex[] {
  if ('polygon' in source) return source.polygon;
  return outlineOf(sketchOf(regionOf(source))).filter(({ isFinite }) => isFinite);
}
