/** An optional list of points of the complex plane. */
import type { z } from 'zod';
import type { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import type { Inputs } from '../inputs.js';
import { field, oneOf } from './building.js';
import { fileSchema, storedSchema } from './matrix-schema.js';
import { OWN_VECTOR_FORMS } from './vector-schema.js';

const MAX_POINTS = 1e6;

/** The forms of a vector that say how long it is. */
const [, , , , typed, plain] = OWN_VECTOR_FORMS;
const pointsSchema = oneOf(
  [typed.meta({ ...typed.meta(), samples: [{ values: [0] }] }), plain, storedSchema, fileSchema],
  'a list, {"values": […]}, {"file": path} or {"stored": name}',
);

export function pointsField(
  title: string,
  description: string,
  advanced?: boolean,
): z.ZodOptional<typeof pointsSchema> {
  return field(pointsSchema.optional(), {
    title,
    description,
    widget: 'vector',
    advanced,
    placeholder: 'None',
  });
}

export function readPoints(
  inputs: Inputs,
  name: string,
  source: z.output<typeof pointsSchema> | undefined,
): Complex[] {
  const points = source && inputs.vector(name, source, 0);
  if (!points || points.length <= MAX_POINTS) return points?.toArray() ?? [];
  throw new InputError(
    'points/too-many',
    `There are ${formatCount(points.length)} points. Give at most ${formatCount(MAX_POINTS)} in one run.`,
    [name],
  );
}
