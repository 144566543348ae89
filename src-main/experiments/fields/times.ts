/** The times at which a solution is wanted. They may repeat and come in any order. */
import { z } from 'zod';
import { InputError } from '../../numerics/errors.js';
import { formatBytes, formatCount } from '../../numerics/format.js';
import { evaluateReal } from '../../numerics/formula/compile.js';
import { evaluated, field, oneOf } from './building.js';
import { MAX_VALUES } from './function.js';

/** One time gives a vector, and a list gives an array whose first axis is time. */
export type Times = number | number[];

const FORMS = 'a time, a list of times, or a range such as "0:0.1:10"';
/** A range reaches its end if it misses it by no more than this share of a step. */
const REACH = 1e-9;
/** So many digits make 3 × 0.1 equal to 0.3. */
const DIGITS = 15;

function refusal(message: string): InputError {
  return new InputError('experiment/invalid-field', message);
}

function checkCount(count: number, noun: string): void {
  if (count <= MAX_VALUES) return;
  throw refusal(
    `These are ${formatCount(count)} ${noun}, and the limit is ${formatCount(MAX_VALUES)}. Ask for fewer.`,
  );
}

/** "first:step:last", or "first:last" in steps of 1. */
function rangeOf(text: string, noun: string): number[] {
  const parts = text.split(':').map(evaluateReal);
  const [first, step, last] = parts.length === 2 ? [parts[0], 1, parts[1]] : parts;
  if (parts.length > 3 || step <= 0 || last < first)
    throw refusal(`"${text}" is not a rising range. Write first:step:last, such as 0:0.1:10.`);
  const count = Math.floor((last - first) / step + REACH) + 1;
  checkCount(count, noun);
  return Array.from({ length: count }, (_, k) => {
    const time = first + k * step;
    return last - time <= REACH * step ? last : Number(time.toPrecision(DIGITS));
  });
}

/** One number, or a range of them. The noun names several of them in an error. */
export function numberOrRange(source: number | string, noun: string): number | number[] {
  const isRange = typeof source === 'string' && source.includes(':') && !source.includes('?');
  return isRange ? rangeOf(source, noun) : evaluateReal(source);
}

function timesOf(source: number | string): Times {
  const times = numberOrRange(source, 'times');
  if ([times].flat()[0] >= 0) return times;
  throw refusal('Time starts at 0. Give times that are not negative.');
}

const entry = evaluated(timesOf, FORMS);

export function timesField(
  description: string,
): z.ZodType<Times, number | string | (number | string)[]> {
  const list = z
    .array(entry)
    .min(1)
    .max(MAX_VALUES)
    .transform((entries) => entries.flat())
    .pipe(z.array(z.number()).max(MAX_VALUES));
  return field(oneOf([entry, list], FORMS), {
    title: 'Times',
    description: `${description} Give one, several with commas, or a range such as 0:0.1:10.`,
    widget: 'number-or-list',
  });
}

export function shapeOver(times: Times, length: number): number[] {
  return Array.isArray(times) ? [times.length, length] : [length];
}

/** Refuses a run that could not hold so many bytes for each of its times. */
export function checkRoomForTimes(times: Times, bytesEach: number, memory: number): void {
  const bytes = [times].flat().length * bytesEach;
  if (bytes <= memory) return;
  throw new InputError(
    'times/too-many',
    `The results at these times would need ${formatBytes(bytes)}, where ${formatBytes(memory)} is allowed. Ask for fewer times.`,
    ['times'],
  );
}
