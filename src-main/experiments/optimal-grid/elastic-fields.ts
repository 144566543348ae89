import { z } from 'zod';
import { DEFAULT_COURANT, DEFAULT_MAX_ANGLE } from '../../numerics/waves/elastic/reflection.js';
import { positiveNumber } from '../fields/accuracy.js';
import { field, realNumber } from '../fields/building.js';
import { courantField, maxAngleField } from '../fields/elastic-layer.js';

export const elasticFields = {
  shearSpeed: field(positiveNumber.optional(), {
    title: 'S speed',
    description: 'For elastic: the slowest one along the boundary.',
    widget: 'number',
  }),
  pressureSpeed: field(positiveNumber.optional(), {
    title: 'P speed',
    description: 'For elastic: the fastest one along the boundary.',
    widget: 'number',
    advanced: true,
    placeholder: '√3 times the S speed',
  }),
  pointsPerWavelength: field(realNumber(z.number().min(4)).optional(), {
    title: 'Points per wavelength',
    description: 'For elastic: of the S wave in the interior, whose joint with the layer reflects.',
    widget: 'number',
    advanced: true,
    placeholder: 'the continuum',
  }),
  maxAngle: maxAngleField(String(DEFAULT_MAX_ANGLE)),
  courant: courantField(String(DEFAULT_COURANT)),
};
