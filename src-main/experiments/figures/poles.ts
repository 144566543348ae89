/** Figures of a rational Krylov space. */
import { Complex } from '../../numerics/complex.js';
import type { Action } from '../../numerics/krylov/problem.js';
import { logNodal, searchGrid } from '../../numerics/rational-krylov/poles/adaptive.js';
import type { Curve, CurvesFigure } from './figure.js';
import { shown } from './vectors.js';

type Space = NonNullable<Action['space']>;

const CUT_POINTS = 400;

export function planeFigure(title: string, curves: readonly Curve[]): CurvesFigure {
  return {
    type: 'curves',
    title,
    x: { label: 'Real part' },
    y: { label: 'Imaginary part' },
    curves,
    equalAxes: true,
  };
}

export function planeCurve(
  name: string,
  points: readonly Complex[],
  marker?: Curve['marker'],
): Curve {
  return { name, marker, points: points.map(({ re, im }) => [shown(re), shown(im)]) };
}

/** Real poles and Ritz values span many decades, so their sizes are drawn in order. */
function inOrder(poles: readonly Complex[], ritzValues: readonly Complex[]): CurvesFigure {
  const sizes = (name: string, points: readonly Complex[], marker: Curve['marker']): Curve => ({
    name,
    marker,
    points: points.flatMap((z, k) =>
      z.isFinite && !z.isZero ? [[k + 1, shown(z.abs())] as const] : [],
    ),
  });
  return {
    type: 'curves',
    title: 'Poles and Ritz values',
    x: { label: 'Number' },
    y: { label: 'Modulus', log: true },
    curves: [
      sizes(
        'Ritz values',
        ritzValues.toSorted((a, b) => a.abs() - b.abs()),
        'dot',
      ),
      sizes('Poles, in order of use', poles, 'diamond'),
    ],
  };
}

export function spaceFigures(space: Space | undefined): CurvesFigure[] {
  if (!space) return [];
  const { poles, ritzValues } = space;
  const reach = 2 * Math.max(...ritzValues.map((z) => z.abs()));
  const near = poles.filter((z) => z.abs() <= reach);
  const isReal = [...near, ...ritzValues].every(({ im }) => Math.abs(im) <= 1e-10 * reach);
  const plane = planeFigure('Poles and Ritz values in the plane', [
    planeCurve('Ritz values', ritzValues, 'dot'),
    planeCurve('Poles', near, 'diamond'),
  ]);
  return [inOrder(poles, ritzValues), ...(isReal ? [] : [plane])];
}

/** log|s| along the cut that ends at `origin`. The next adaptive pole would go to its minimum. */
export function nodalFigure({ poles, ritzValues }: Space, origin: number): CurvesFigure {
  const direction = ritzValues.reduce((sum, { re }) => sum + re - origin, 0) < 0 ? -1 : 1;
  const points = searchGrid({ origin, direction }, ritzValues, CUT_POINTS)
    .map(
      (y) =>
        [
          shown(y),
          shown(logNodal(new Complex(origin - direction * y), ritzValues, poles) / Math.LN10),
        ] as const,
    )
    .filter(([, height]) => Number.isFinite(height));
  return {
    type: 'curves',
    title: 'The nodal function along the cut',
    x: { label: 'Distance from the end of the cut', log: true },
    y: { label: 'log₁₀ |s|' },
    curves: [
      { name: 'log₁₀ |s|', points },
      {
        name: 'Next pole',
        marker: 'ring',
        points: points.toSorted((a, b) => a[1] - b[1]).slice(0, 1),
      },
    ],
  };
}
