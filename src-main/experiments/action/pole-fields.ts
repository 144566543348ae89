/** The options of the rational Krylov methods. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { functionClassField, MAX_DIMENSION, maxDimensionField } from '../fields/accuracy.js';
import { complexNumber, field, oneOf, onlyFor, realNumber } from '../fields/building.js';
import { fileSchema, storedSchema } from '../fields/matrix-schema.js';

export const RATIONAL = ['shift-invert', 'extended', 'rational'];

const infinity = z
  .enum(['inf', 'Inf', 'Infinity', 'infinity', '∞'])
  .transform(() => new Complex(Infinity));
const poleList = z
  .array(oneOf([infinity, complexNumber], 'a number, or "inf"'))
  .min(1)
  .max(MAX_DIMENSION);

export const poleFields = {
  pole: field(complexNumber.optional(), {
    title: 'Pole',
    description: 'Every step solves with A − pole·I.',
    widget: 'number',
    methods: ['shift-invert'],
    placeholder: 'from the function and the spectrum',
  }),
  poles: field(
    oneOf(
      [z.enum(['auto', 'adaptive', 'nested', 'optimal']), poleList],
      '"auto", "adaptive", "nested", "optimal" or a list of poles',
    ).optional(),
    {
      title: 'Poles',
      description:
        'auto repeats a few poles, to save factorizations. adaptive follows the Ritz values. nested and optimal are Zolotarev’s. Your own list is repeated, and may hold inf.',
      widget: 'choice-or-list',
      methods: ['rational'],
      placeholder: 'auto',
    },
  ),
  poleFile: field(
    oneOf([storedSchema, fileSchema], '{"file": path} or {"stored": name}').optional(),
    {
      title: 'Poles from a file',
      description: 'In place of a typed list, such as the poles.npy of a rational fit.',
      widget: 'vector',
      advanced: true,
      methods: ['rational'],
      placeholder: 'None',
    },
  ),
  cut: field(realNumber().optional(), {
    title: 'End of the cut',
    description: 'The poles lie on the real axis beyond this point, away from the spectrum.',
    widget: 'number',
    advanced: true,
    methods: RATIONAL,
    placeholder: 'from the formula',
  }),
  candidates: field(z.array(complexNumber).min(1).max(10_000).optional(), {
    title: 'Candidate poles',
    description: 'For adaptive poles: points on the set where the function is singular.',
    widget: 'numbers',
    advanced: true,
    methods: ['rational'],
    placeholder: 'the cut',
  }),
  functionClass: onlyFor(['rational'], functionClassField),
  maxDimension: onlyFor(['auto', ...RATIONAL], maxDimensionField),
};
