import { z } from 'zod';
import { field, record } from './building.js';
import { vectorSchema } from './vector-schema.js';

const MAX_TERMS = 100;

const term = record({
  signal: field(z.string(), { title: 'Signal', description: 'A formula in t.', widget: 'formula' }),
  vector: field(vectorSchema, {
    title: 'Vector',
    description: 'The vector that the signal multiplies.',
    widget: 'vector',
  }),
}).meta({ samples: [{ signal: 'sin(t)', vector: 'ones' }] });

export const forcingField = field(z.array(term).max(MAX_TERMS).optional(), {
  title: 'Forcing',
  description: 'The sum of these signals, each times its vector.',
  widget: 'table',
});
