import type { Complex } from '../../numerics/complex.js';
import {
  evaluator,
  tailBound,
  valuesAt,
  type Approximation,
} from '../../numerics/conformal/approximation.js';
import { outlineOf, pieceCount, pointAt } from '../../numerics/conformal/boundary.js';
import { faberSums } from '../../numerics/conformal/faber.js';
import { diameterOf } from '../../numerics/conformal/outline.js';
import { circlePoints } from '../../numerics/conformal/periodic.js';
import type { ScalarFunction } from '../../numerics/formula/scalar-function.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import { complete } from '../../numerics/task.js';
import { boundaryCurve, loop, marks, sizeCurve } from '../figures/faber.js';
import type { CurvesFigure, Figure } from '../figures/figure.js';
import { planeField } from '../figures/plane-field.js';
import { planeFigure } from '../figures/poles.js';
import { spread } from '../figures/vectors.js';

const LEVELS = [1.1, 1.25, 1.5];
const [LEVEL_POINTS, BOUNDARY_POINTS] = [192, 2048];
const MAX_DEGREES = 40;

function moduli(vector: Vector): number[] {
  return vector.toArray().map((value) => value.abs());
}

function regionFigure(
  f: ScalarFunction,
  { map, degree, convergenceRadius }: Approximation,
  zeros: readonly Complex[],
): CurvesFigure {
  const outline = outlineOf(map.boundary);
  const near = f.singularities
    .map(({ at }) => at)
    .filter((z) => z.distance(outline[0]) < 2 * diameterOf(outline));
  const level = (radius: number): Complex[] => map.fromDisc(circlePoints(LEVEL_POINTS, radius));
  return planeFigure('The region', [
    boundaryCurve(map.boundary),
    ...LEVELS.map((radius) => loop('Level curves', level(radius), true)),
    ...marks('Zeros', zeros, 'dot'),
    ...marks('Fejér points', map.fromDisc(circlePoints(degree + 1)), 'ring'),
    ...marks('Singularities', near, 'diamond'),
    ...(near.length > 0 && Number.isFinite(convergenceRadius)
      ? [loop('Limit of convergence', level(convergenceRadius))]
      : []),
  ]);
}

/** A spread of degrees, and points along the boundary. */
interface Samples {
  readonly degrees: readonly number[];
  readonly points: readonly Complex[];
}

function samplesOf({ map: { boundary }, degree }: Approximation): Samples {
  const pieces = pieceCount(boundary);
  const each = Math.ceil(BOUNDARY_POINTS / pieces);
  const points = Array.from({ length: each * pieces }, (_, k) => pointAt(boundary, k / each));
  return { degrees: spread(degree + 1, MAX_DEGREES), points };
}

function errorFigures(
  f: ScalarFunction,
  approximation: Approximation,
  { degrees, points }: Samples,
): CurvesFigure[] {
  const { laurent, series, degree } = approximation;
  const values = valuesAt(f, points);
  const lists = degrees.map((n) => series.upTo(n));
  const errors = complete(faberSums(laurent, lists, points)).map((sum) => values.minus(sum));
  const sizes = errors.map((error) => largest(moduli(error)));
  const bounds = degrees.map((n) => tailBound(approximation, n));
  const last = errors[errors.length - 1].times(1 / (sizes[sizes.length - 1] || 1));
  return [
    {
      type: 'curves',
      title: 'Coefficients and error',
      x: { label: 'Degree n' },
      y: { label: 'Modulus', log: true },
      curves: [
        sizeCurve('Measured error', sizes, (k) => degrees[k]),
        { ...sizeCurve('|aₙ|', moduli(series.upTo(degree))), marker: 'dot' },
        { ...sizeCurve('Bound', bounds, (k) => degrees[k]), dashed: true },
      ],
    },
    planeFigure('The error along the boundary, over its maximum', [loop('f − p', last.toArray())]),
  ];
}

function polynomialFigures(
  { laurent, degree, rotation }: Approximation,
  { degrees, points }: Samples,
): CurvesFigure[] {
  const lists = degrees.map((n) => Vector.unit(n + 1, n));
  const members = complete(faberSums(laurent, lists, points)).map(moduli);
  const bounds = degrees.map(() => rotation / Math.PI);
  return [
    {
      type: 'curves',
      title: 'The norms of the Faber polynomials',
      x: { label: 'Degree n' },
      y: { label: 'max |Fₙ|' },
      curves: [
        sizeCurve('Norm', members.map(largest), (k) => degrees[k]),
        { ...sizeCurve('Bound', bounds, (k) => degrees[k]), dashed: true },
      ],
    },
    {
      type: 'curves',
      title: `The Faber polynomial of degree ${degree}`,
      x: { label: 'Position along the boundary' },
      y: { label: '|Fₙ|' },
      curves: [sizeCurve('|Fₙ|', members[members.length - 1], (k) => k / points.length)],
    },
  ];
}

export function seriesFigures(
  f: ScalarFunction,
  approximation: Approximation,
  zeros: readonly Complex[],
): Figure[] {
  const { map, laurent, series, degree } = approximation;
  const samples = samplesOf(approximation);
  const logError = (points: Complex[]): number[] => {
    const sums = complete(evaluator(laurent, series.upTo(degree))(points));
    return moduli(valuesAt(f, points).minus(sums)).map(Math.log10);
  };
  return [
    regionFigure(f, approximation, zeros),
    ...errorFigures(f, approximation, samples),
    ...polynomialFigures(approximation, samples),
    planeField('log₁₀ |f − p|', outlineOf(map.boundary), logError),
  ];
}
