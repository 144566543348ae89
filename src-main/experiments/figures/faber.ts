/** Figures of regions, and of the Faber methods for matrices. */
import type { Complex } from '../../numerics/complex.js';
import { outlineOf, type Boundary } from '../../numerics/conformal/boundary.js';
import { faberZeros } from '../../numerics/conformal/faber.js';
import { laurentAt } from '../../numerics/conformal/map.js';
import { circlePoints } from '../../numerics/conformal/periodic.js';
import type { FaberTrace } from '../../numerics/krylov/faber-region.js';
import type { Curve, CurvesFigure } from './figure.js';
import { planeCurve, planeFigure } from './poles.js';
import { shown, spread } from './vectors.js';

/** The zeros of a longer polynomial take seconds to find. */
export const MAX_ZEROS = 300;
/** A line with fewer points would be drawn with markers. */
const LINE_POINTS = 256;
const MAX_LINE_POINTS = 2048;

export function loop(name: string, points: readonly Complex[], dashed?: boolean): Curve {
  return { ...planeCurve(name, [...points, points[0]]), dashed };
}

export function boundaryCurve(boundary: Boundary, name = 'Boundary'): Curve {
  const outline = outlineOf(boundary);
  const parts = Math.ceil(LINE_POINTS / outline.length);
  const points = outline.flatMap((from, k) => {
    const side = outline[(k + 1) % outline.length].sub(from);
    return Array.from({ length: parts }, (_, j) => from.add(side.scale(j / parts)));
  });
  return loop(
    name,
    spread(points.length, MAX_LINE_POINTS).map((k) => points[k]),
  );
}

/** For a logarithmic axis, which can show neither zeros nor infinities. */
export function sizeCurve(
  name: string,
  sizes: readonly number[],
  at = (k: number): number => k,
): Curve {
  const kept = spread(sizes.length, MAX_LINE_POINTS).filter(
    (k) => sizes[k] > 0 && sizes[k] < Infinity,
  );
  return { name, points: kept.map((k) => [shown(at(k)), shown(sizes[k])]) };
}

export function marks(name: string, points: readonly Complex[], marker: Curve['marker']): Curve[] {
  return points.length === 0 ? [] : [planeCurve(name, points, marker)];
}

function residualFigure(residuals: readonly number[]): CurvesFigure {
  const VISIBLE = 1e-16;
  const peak = Math.max(...residuals);
  const sizes = residuals.map((residual) => (residual < VISIBLE * peak ? 0 : residual / peak));
  return {
    type: 'curves',
    title: 'The residual during the last step',
    x: { label: 'Share of the step' },
    y: { label: 'Norm, relative to its peak', log: true },
    curves: [sizeCurve('Residual', sizes, (k) => k / (sizes.length - 1))],
  };
}

export function faberFigures(trace: FaberTrace | undefined): CurvesFigure[] {
  if (!trace) return [];
  const { laurent, map, ritzValues, degree, norms, residuals } = trace;
  const kept = circlePoints(LINE_POINTS).map((w) => laurentAt(laurent, w));
  const plane = planeFigure('The region', [
    ...(map
      ? [boundaryCurve(map.boundary, 'Region'), loop('As the recurrence has it', kept, true)]
      : [loop('Region', kept)]),
    ...marks('Faber zeros', degree <= MAX_ZEROS ? faberZeros(laurent, degree) : [], 'dot'),
    ...marks('Ritz values', ritzValues, 'diamond'),
  ]);
  const growth: CurvesFigure = {
    type: 'curves',
    title: 'The vectors of the recurrence',
    x: { label: 'Degree j' },
    y: { label: '‖Fⱼ(A)b‖/‖b‖', log: true },
    curves: [
      sizeCurve('Norm', norms),
      {
        ...sizeCurve('Bound round the field of values', [2, 2], (k) => k * (norms.length - 1)),
        dashed: true,
      },
    ],
  };
  return [
    plane,
    growth,
    ...(residuals?.some((size) => size > 0) ? [residualFigure(residuals)] : []),
  ];
}
