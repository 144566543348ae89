/** The error of a fit, found by evaluating it: at the samples and, for a formula, between them. */
import type { ScalarFunction } from '../formula/scalar-function.js';
import { moduli } from '../linalg/entrywise.js';
import { largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { contactsOf, pointsOn, type Arc } from './arcs.js';
import type { RationalFunction } from './function.js';
import { ascending, highestPeaks, subdivided } from './peaks.js';
import { sampled, type Samples } from './samples.js';

/** Each gap between samples is checked at up to three points. */
const [MOST_PARTS, ENOUGH_CHECKS] = [4, 20_000];
/** The formula shares a pole of the fit if it exceeds its largest sample there by this factor. */
const TRUE_POLE = 1e4;

/** What errors are relative to: the largest value, or each value itself. */
export interface Yardstick {
  readonly size: number;
  readonly relative: boolean;
}

/** At each point, the worst of the family. Near a true pole the reciprocals are compared. */
export function errorsAt(
  functions: readonly RationalFunction[],
  { points, values }: Samples,
  { size, relative }: Yardstick,
  hasPoles = false,
): Float64Array {
  const worst = new Float64Array(points.length);
  for (const [j, fit] of functions.entries()) {
    const fitted = fit.valuesAt(points);
    const [gaps, sizes] = [moduli(fitted.minus(values[j])), moduli(values[j])];
    const own = hasPoles ? moduli(fitted) : undefined;
    for (let i = 0; i < worst.length; i++) {
      // Where the formula itself is undefined, there is nothing to miss.
      if (gaps[i] === 0 || sizes[i] === Infinity) continue;
      const excess = own ? Math.max(1, own[i] / size) : 1;
      const scale = relative ? sizes[i] : Math.max(size, own ? sizes[i] : 0);
      worst[i] = Math.max(worst[i], gaps[i] === Infinity ? Infinity : gaps[i] / scale / excess);
    }
  }
  return worst;
}

export function valuesOf(
  formulas: readonly ScalarFunction[],
  arc: Arc,
  at = arc.parameters,
): Samples {
  return sampled(
    formulas.map((f) => f.value.bind(f)),
    pointsOn(arc, at),
  );
}

/** The points of a real arc that crowd around every likely peak, kink and singularity. */
export function criticalPoints(formulas: readonly ScalarFunction[], arc: Arc): number[] {
  if (arc.axis !== 'real') return [];
  const [low, high] = [arc.parameters[0], arc.parameters[arc.parameters.length - 1]];
  const ends = new Set([formulas[0], formulas[formulas.length - 1]]);
  return [...ends].flatMap((f) => f.criticalPoints(low, high));
}

/** The error along one arc. */
export interface Profile {
  readonly arc: Arc;
  readonly parameters: readonly number[];
  readonly errors: Float64Array;
  readonly largest: number;
}

export function* profileAlong(
  arc: Arc,
  functions: readonly RationalFunction[],
  formulas: readonly ScalarFunction[],
  yardstick: Yardstick,
  report: Progress,
): Task<Profile> {
  yield report;
  const poles = functions[0].poles();
  const contacts = contactsOf(arc, poles);
  const parts = arc.parameters.length * MOST_PARTS > ENOUGH_CHECKS ? 2 : MOST_PARTS;
  const [low, high] = [arc.parameters[0], arc.parameters[arc.parameters.length - 1]];
  // A pole near an axis makes a peak as narrow as its distance, which the samples may miss.
  const shadows = poles
    .flatMap(({ re, im }) => (arc.axis === 'real' ? [[re, im]] : arc.axis ? [[im, re]] : []))
    .flatMap(([along, off]) => [along - off, along, along + off])
    .filter((t) => t > low && t < high);
  const parameters = ascending([
    ...subdivided(arc.parameters, parts),
    ...criticalPoints(formulas, arc),
    ...contacts.map(({ parameter }) => parameter),
    ...shadows,
  ]);
  const isTruePole = contacts.some(({ parameter }) =>
    formulas.some((f) => !(f.value(arc.at(parameter)).abs() < TRUE_POLE * yardstick.size)),
  );
  const heightsAt = (at: readonly number[]): Float64Array =>
    errorsAt(functions, valuesOf(formulas, arc, at), yardstick, isTruePole);
  const errors = heightsAt(parameters);
  yield report;
  const peaks = highestPeaks(heightsAt, parameters, errors).map(({ height }) => height);
  return { arc, parameters, errors, largest: Math.max(largest(errors), ...peaks) };
}
