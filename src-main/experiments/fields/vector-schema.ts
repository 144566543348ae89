import { z } from 'zod';
import { complexNumber, field, oneOf, record, wholeNumber } from './building.js';
import { fileSchema, storedSchema } from './matrix-schema.js';

const values = z.array(complexNumber).min(1);
const whole = (least: number): z.ZodType<number, number | string> =>
  wholeNumber(least, Number.MAX_SAFE_INTEGER);

/** The forms that only a vector has. */
export const OWN_VECTOR_FORMS = [
  z
    .literal('ones')
    .meta({ title: 'All ones', description: 'Every entry is 1.', samples: ['ones'] }),
  record({
    unit: field(whole(1), {
      title: 'Index',
      description: 'Where the 1 is, counted from 1.',
      widget: 'number',
    }),
  }).meta({ title: 'Unit vector', description: 'A single 1.', samples: [{ unit: 1 }] }),
  record({
    random: field(whole(0), {
      title: 'Seed',
      description: 'The same seed gives the same vector.',
      widget: 'number',
    }),
  }).meta({ title: 'Random', description: 'Uniform on (0, 1).', samples: [{ random: 1 }] }),
  record({
    formula: field(z.string(), {
      title: 'Entry k',
      description: 'A formula in k and n and, on a grid, the coordinates x, y and z in (0, 1).',
      widget: 'formula',
    }),
  }).meta({
    title: 'Formula',
    description: 'Each entry from a formula.',
    samples: [{ formula: 'sin(pi*k/n)' }],
  }),
  record({
    values: field(values, {
      title: 'Entries',
      description: 'One number for each row of the matrix.',
      widget: 'numbers',
    }),
  }).meta({
    title: 'Typed values',
    description: 'Written out. A plain list means the same.',
    samples: [{ values: [1, 0] }],
  }),
  values.transform((list) => ({ values: list })),
] as const;

export const VECTOR_FORMS =
  '"ones", a list, {"values": […]}, {"unit": k}, {"random": seed}, {"formula": text}, {"file": path} or {"stored": name}';

export const vectorSchema = oneOf([...OWN_VECTOR_FORMS, storedSchema, fileSchema], VECTOR_FORMS);

export type VectorSource = z.output<typeof vectorSchema>;
