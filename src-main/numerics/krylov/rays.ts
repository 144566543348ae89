/** Exponentials whose rates point the same way are stations on one march from time 0. */
import { Complex } from '../complex.js';
import type { Exponential } from '../formula/forms.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { EPSILON } from '../rounding.js';

export interface Station {
  /** The position of the function in the problem. */
  readonly index: number;
  readonly time: number;
  readonly form: Exponential;
}

export interface Ray {
  /** Of modulus 1. */
  readonly direction: Complex;
  /** In ascending order of time. */
  readonly stations: Station[];
}

export function areExponentials(functions: readonly ScalarFunction[]): boolean {
  return functions.every((f) => f.form?.name === 'exponential');
}

/** For exponentials whose rates are not zero. */
export function raysOf(functions: readonly ScalarFunction[]): Ray[] {
  const rays: Ray[] = [];
  for (const [index, { form }] of functions.entries()) {
    if (form?.name !== 'exponential') throw new Error('Only exponentials lie on rays.');
    const time = form.rate.abs();
    const direction = form.rate.div(new Complex(time));
    const ray = rays.find((known) => known.direction.distance(direction) <= 2 * EPSILON);
    if (ray) ray.stations.push({ index, time, form });
    else rays.push({ direction, stations: [{ index, time, form }] });
  }
  for (const { stations } of rays) stations.sort((a, b) => a.time - b.time);
  return rays;
}

/** The number that turns exp(rate·A)b, held as a multiple of 2^exponent, into the station's result. */
export function stationFactor({ form }: Station, exponent = 0): Complex {
  if (form.offset.isZero) return form.weight.scale(2 ** exponent);
  return form.weight.mul(form.offset.shift(exponent * Math.LN2).exp());
}
