import { Complex } from '../../numerics/complex.js';
import type { BoundHistory } from '../../numerics/evolution/periodic-bound.js';
import type { Orbit } from '../../numerics/evolution/periodic.js';
import { EPSILON, smallest } from '../../numerics/rounding.js';
import type { Curve, CurvesFigure } from '../figures/figure.js';
import { planeCurve, planeFigure } from '../figures/poles.js';
import { timeFigure } from '../figures/time.js';
import { shown } from '../figures/vectors.js';

/** The plane shows the poles of so many harmonics on each side. */
const HARMONICS = 3;
/** Bounds above this, and errors below its inverse, would flatten the rest. */
const WIDEST = 1 / EPSILON;

function boundFigure({ errors, changes, bounds }: BoundHistory, isProved: boolean): CurvesFigure {
  const curve = (name: string, sizes: readonly number[]): Curve => ({
    name,
    points: sizes.flatMap((size, k) =>
      size > 1 / WIDEST && size < WIDEST ? [[k + 1, shown(size)] as const] : [],
    ),
  });
  const curves: Curve[] = [
    curve('Error', errors),
    { ...curve('Change over two steps', changes), marker: 'ring' },
    { ...curve(isProved ? 'Bound' : 'Bound, from an estimated sector', bounds), dashed: true },
  ];
  return {
    type: 'curves',
    title: 'Closing the period: g(A)b',
    x: { label: 'Dimension' },
    y: { label: 'Relative to ‖b‖', log: true },
    curves: curves.filter(({ points }) => points.length > 0),
  };
}

/** Only the slow modes matter, so the stiff ones are left out. */
function spectrumFigure({ ritzValues = [], history }: Orbit, period: number): CurvesFigure {
  const frequency = (2 * Math.PI) / period;
  const reach = Math.max(3 * HARMONICS * frequency, 4 * smallest(ritzValues.map((z) => z.abs())));
  const poles = Array.from(
    { length: 2 * HARMONICS + 1 },
    (_, k) => new Complex(0, (k - HARMONICS) * frequency),
  );
  const curves = [
    planeCurve(
      'Ritz values',
      ritzValues.filter((z) => z.abs() <= reach),
      'dot',
    ),
    planeCurve('Resonances', poles, 'diamond'),
  ];
  if (history?.sector) {
    const { vertex, angle } = history.sector;
    const edge = [angle, undefined, -angle].map((turn) =>
      Complex.polar(turn === undefined ? 0 : reach - vertex, turn ?? 0).shift(vertex),
    );
    curves.push({ ...planeCurve('Sector', edge), dashed: true });
  }
  return planeFigure('Slow modes and resonances', curves);
}

export function orbitFigures(orbit: Orbit, period: number, isProved: boolean): CurvesFigure[] {
  const { history, coldStart } = orbit;
  if (!history) return [];
  const points = coldStart
    .filter(([, distance]) => Number.isFinite(distance) && distance > coldStart[0][1] / WIDEST)
    .map(([time, distance]) => [shown(time), shown(distance)] as const);
  const figures = [
    timeFigure('A cold start', { label: 'Distance from the orbit', log: true }, [
      { name: 'From y(0) = 0', points },
    ]),
    boundFigure(history, isProved),
    spectrumFigure(orbit, period),
  ];
  return figures.filter(({ curves }) => curves.some((curve) => curve.points.length > 0));
}
