/** The intervals that hold an indefinite spectrum. */
import { z } from 'zod';
import { InputError } from '../../numerics/errors.js';
import type { Interval } from '../../numerics/spectral/enclosure.js';
import { field, realNumber } from './building.js';

type Ends<T> = [low: T, high: T][];

export function intervalsField(
  description: string,
  advanced = false,
): z.ZodOptional<z.ZodType<Ends<number>, Ends<number | string>>> {
  return field(
    z
      .array(z.tuple([realNumber(), realNumber()]))
      .min(1)
      .max(2)
      .optional(),
    {
      title: 'Intervals',
      description,
      widget: 'rows',
      advanced,
    },
  );
}

export function checkIntervals(intervals: readonly Interval[]): void {
  const empty = intervals.findIndex(([low, high]) => low > high);
  if (empty < 0) return;
  throw new InputError(
    'experiment/empty-interval',
    'An interval is empty. Give its lower end first.',
    ['intervals'],
  );
}

/** The negative one first. Each must keep to its own side of 0. */
export function separated(intervals: readonly Interval[]): Interval[] {
  checkIntervals(intervals);
  const sorted = intervals.toSorted((a, b) => a[0] - b[0]);
  const sides = sorted.map(([low, high]) => Math.sign(low) + Math.sign(high));
  if (sides.every((side) => Math.abs(side) === 2) && sides[0] !== sides[1]) return sorted;
  throw new InputError(
    'grid/cut-off',
    'A wave at 0 neither travels nor decays, and no layer absorbs it. Give one interval below 0, one above it, or one of each.',
    ['intervals'],
  );
}
