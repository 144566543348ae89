/** The options of the rational Krylov methods. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import {
  complexNumber,
  field,
  oneOf,
  onlyFor,
  realNumber,
  wholeNumber,
} from '../fields/building.js';

export const RATIONAL = ['shift-invert', 'extended', 'rational'];
export const MAX_DIMENSION = 1000;

const infinity = z
  .enum(['inf', 'Inf', 'Infinity', 'infinity', '∞'])
  .transform(() => new Complex(Infinity));
const poleList = z
  .array(oneOf([infinity, complexNumber], 'a number, or "inf"'))
  .min(1)
  .max(MAX_DIMENSION);

export const functionClassField = field(z.enum(['cauchy', 'laplace']).optional(), {
  title: 'Function class',
  description:
    'Cauchy-Stieltjes, as z^(-1/2), or Laplace-Stieltjes, as exp(-z). It selects the Zolotarev poles and their bound.',
  advanced: true,
  methods: ['rational'],
  placeholder: 'from the formula',
});

export const maxDimensionField = field(wholeNumber(2, MAX_DIMENSION).optional(), {
  title: 'Largest dimension',
  description: 'The rational Krylov space grows no further, and the best result is kept.',
  widget: 'number',
  advanced: true,
  placeholder: '200',
});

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
  functionClass: functionClassField,
  maxDimension: onlyFor(['auto', ...RATIONAL], maxDimensionField),
};
