/** The fields that the design of an elastic layer shares with the simulation. */
import { z } from 'zod';
import { field, realNumber } from './building.js';

type OptionalNumber = z.ZodOptional<z.ZodType<number, number | string>>;

export function maxAngleField(placeholder: string): OptionalNumber {
  return field(realNumber(z.number().min(0).lt(90)).optional(), {
    title: 'Widest angle',
    description: 'An elastic layer is made for waves up to so many degrees from its normal.',
    widget: 'number',
    advanced: true,
    placeholder,
  });
}

export function courantField(placeholder: string): OptionalNumber {
  return field(realNumber(z.number().positive().max(1)).optional(), {
    title: 'Courant number',
    description: 'The elastic time step, as a share of the longest stable one.',
    widget: 'number',
    advanced: true,
    placeholder,
  });
}
