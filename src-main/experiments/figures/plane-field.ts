/** A real function over a part of the complex plane. */
import { Complex } from '../../numerics/complex.js';
import { diameterOf } from '../../numerics/conformal/outline.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { FieldFigure } from './figure.js';
import { shown } from './vectors.js';

const CELLS = 64;
/** The view reaches beyond the points by this share of their diameter. */
const MARGIN = 0.15;

/** `evaluate` is given the middles of the cells. Values that are not finite become the least one. */
export function planeField(
  title: string,
  around: readonly Complex[],
  evaluate: (points: Complex[]) => number[],
): FieldFigure {
  const margin = MARGIN * diameterOf(around);
  // The ends of the axes are labelled, so they are round numbers.
  const unit = 10 ** Math.floor(Math.log10(margin));
  const rounded = (end: number): number => Number((Math.round(end / unit) * unit).toPrecision(15));
  const [x, y] = (['re', 'im'] as const).map((part) => {
    const values = around.map((z) => z[part]);
    const range = [rounded(smallest(values) - margin), rounded(largest(values) + margin)] as const;
    return { label: part === 're' ? 'Real part' : 'Imaginary part', range, cells: CELLS };
  });
  const middle = ([low, high]: readonly number[], k: number): number =>
    low + ((high - low) * (k + 0.5)) / CELLS;
  const points = Array.from(
    { length: CELLS ** 2 },
    (_, k) => new Complex(middle(x.range, k % CELLS), middle(y.range, Math.floor(k / CELLS))),
  );
  const values = evaluate(points);
  const least = Math.min(smallest(values.filter(Number.isFinite)), Number.MAX_VALUE);
  return {
    type: 'field',
    title,
    x,
    y,
    frames: [
      { label: '', values: values.map((value) => shown(Number.isFinite(value) ? value : least)) },
    ],
  };
}
