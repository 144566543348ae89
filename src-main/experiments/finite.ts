/** JSON has neither NaN nor infinity, and a stored run with one of them could not be read again. */
import type { Curve, Figure } from './figures/figure.js';
import { UNBOUNDED } from './outcome.js';
import type { Result } from './result.js';

/** An infinite value becomes a huge one, and an undefined one is left out. */
export function finiteValues(values: Result['values']): Result['values'] {
  const defined = Object.entries(values).filter(([, value]) => !Number.isNaN(value));
  return Object.fromEntries(
    defined.map(([name, value]) => [
      name,
      Number.isFinite(value) ? value : Math.sign(value) * UNBOUNDED,
    ]),
  );
}

function finiteCurves(curves: readonly Curve[]): Curve[] {
  return curves.map((curve) => ({
    ...curve,
    points: curve.points.filter((point) => point.every(Number.isFinite)),
  }));
}

/** Such points are left out of a curve, and such cells of a field are drawn as 0. */
export function finiteFigure(figure: Figure): Figure {
  if (figure.type === 'table') return figure;
  if (figure.type === 'curves') {
    const frames = figure.frames?.map((frame) => ({
      ...frame,
      curves: finiteCurves(frame.curves),
    }));
    return { ...figure, curves: finiteCurves(figure.curves), ...(frames && { frames }) };
  }
  const frames = figure.frames.map((frame) => ({
    ...frame,
    values: frame.values.map((value) => (Number.isFinite(value) ? value : 0)),
  }));
  return { ...figure, frames };
}
